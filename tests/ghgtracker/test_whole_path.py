"""From a form on site to a client's inbox, with nothing but the real processes in between."""

import re
from datetime import UTC, datetime, time
from http.cookies import SimpleCookie
from urllib.parse import urlencode, urlsplit

from ledger.calc.months import add_months
from tests.support.reports import pdf_text
from tests.support.stack import PASSWORD
from tests.support.waiting import wait_until

CLIENT, ADMIN = "client@example.org", "admin@example.org"


class Visitor:
    """Keeps cookies and posts forms as a browser does."""

    def __init__(self, product):
        self.product, self.cookies = product, SimpleCookie()

    def submit(self, path, **fields):
        page = self._request("GET", path).content.decode()
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page)[1]
        answer = self._request("POST", path, urlencode({"csrfmiddlewaretoken": token, **fields}))
        assert answer.status_code == 302, answer.content.decode()

    def _request(self, method, path, body=None):
        cookies = "; ".join(f"{name}={cookie.value}" for name, cookie in self.cookies.items())
        headers = {"Cookie": cookies, "Content-Type": "application/x-www-form-urlencoded"}
        answer = self.product.request(method, path, body=body, headers=headers)
        for cookie in answer.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return answer


def test_a_fill_logged_on_a_form_reaches_the_client_unasked(product):
    # The month before last has fallen due, whatever today is.
    month = add_months(datetime.now(UTC).date(), -2)
    token = product.add_user(ADMIN, admin=True)
    settings = {"code": "tower", "name": "Tower", "country": "HK", "factor_sets": ["hk-2008"]}
    assert (
        product.api("POST", "projects/", settings | {"report_recipients": [CLIENT]}, token=token).status_code
        == 201
    )

    visitor = Visitor(product)
    visitor.submit("/login/", username=ADMIN, password=PASSWORD)
    fill = {"date": month.replace(day=10), "item": "diesel", "quantity": "100", "unit": "L", "id": "fill-1"}
    visitor.submit("/projects/tower/today/fuel/", **fill)

    with product.connect_as_owner() as owner:
        folded = "SELECT co2e_kg::float FROM workers_monthlytotal"
        assert wait_until(lambda: owner.execute(folded).fetchall(), what="the worker") == [(261.67959,)]
        assert not product.mail.messages
        # The clock of other processes cannot be moved on, so the project is made older instead.
        owner.execute("UPDATE projects_project SET created_at = %s", [datetime.combine(month, time(12), UTC)])

    message = product.mail.wait_for(to=CLIENT)
    assert message["Subject"] == f"Tower, {month:%B %Y}: 261.68 kg CO2e"
    for part in ("plain", "html"):
        assert "261.68" in message.get_body([part]).get_content()
    report = product.api("GET", f"projects/tower/reports/{month:%Y-%m}/", token=token).json()
    assert (report["issued_by"], report["totals"]["by_scope"]) == (None, {"1": "261.67959"})
    (attachment,) = message.iter_attachments()
    assert report["head_hash"] in pdf_text(attachment.get_content())
    assert product.run("verify").returncode == 0

    stop = urlsplit(message["List-Unsubscribe"].strip("<> "))
    assert product.request("POST", stop.path).status_code == 200
    assert product.api("GET", "projects/tower/", token=token).json()["report_recipients"] == []
