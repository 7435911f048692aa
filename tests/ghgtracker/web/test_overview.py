import html
import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from ghgtracker.web.entries.listing import PAGE_SIZE
from ghgtracker.web.templatetags.ghg import mass
from projects.access import access_to
from projects.models import Project
from tests.support.ledgers import NOW, Site, fill, reading
from tests.support.pages import Visitor
from workers.totals.folding import fold_project

pytestmark = pytest.mark.usefixtures("mid_june")

DASHBOARD = "/projects/tower/"
HAUL = {"vehicle": "truck", "distance": 20, "distance_unit": "km"}


@pytest.fixture
def busy_site(site):
    site.log_all([reading(0, "2026-02-24"), reading(380, "2026-04-03", zone="North"), fill(zone="South")])
    site.log(reading(100, "2026-03-15"))
    site.correct(site.log(fill(70, "2026-05-02")), date="2026-06-02")
    site.void(site.log(fill(999, "2026-04-02")))
    load = {"date": "2026-05-20", "quantity": 3, "unit": "t", **HAUL}
    site.log({"kind": "material", "item": "concrete", "operator": "own", **load})
    site.log({"kind": "waste", "item": "mercury-lamps", **load})
    site.log({"kind": "waste", "item": "acm-friable", **load, "quantity": 9})
    return site


@pytest.mark.parametrize("query", ["", "?view=client", "?zone=North&from=2026-03&to=2026-03"])
def test_every_figure_leads_to_entries_that_add_up_to_it(busy_site, viewer, query):
    visitor = Visitor(viewer)
    dashboard = visitor.open(DASHBOARD + query).response.context
    shares = [*dashboard["scopes"], *dashboard["categories"], *dashboard["sources"], *dashboard["zones"]]
    shares += [dashboard["this_month"], dashboard["last_month"]]
    shares += [share for row in dashboard["months"] for share in row["scopes"]]
    figures = {share.url: share.kg for share in shares} | {dashboard["all_url"]: dashboard["totals"].total_kg}
    figures |= {row["to_date_url"]: row["cumulative"] for row in dashboard["months"]}
    assert sum(map(bool, figures.values())) >= 5

    for url, kg in figures.items():
        listed = visitor.open(url).response.context
        assert sum(summary.kg or 0 for summary in listed["summaries"]) == kg == listed["figure"], url


def test_the_dashboard_shows_intensities_and_diverted_waste(busy_site, viewer):
    Project.objects.update(floor_area_m2=100, contract_value=2_000_000, currency="HKD")
    total, text = busy_site.totals().total_kg, Visitor(viewer).open(DASHBOARD).text
    assert f"Per m² of floor area {total / 100:,.2f} kg" in text
    assert f"Per million HKD of contract value {' '.join(mass(total / 2).split())}" in text
    assert "Waste diverted 25%" in text


def test_the_dashboard_is_sent_again_only_when_the_ledger_has_moved(site, viewer):
    site.log(fill())
    visitor = Visitor(viewer)
    assert visitor.open(f"{DASHBOARD}?seen=1", hx_request="true").status == 204
    site.log(fill())
    assert "2 entries" in visitor.open(f"{DASHBOARD}?seen=1", hx_request="true").text


def test_paging_either_way_reaches_each_entry_once_with_the_same_few_queries(site, viewer):
    count = 2 * PAGE_SIZE + 7
    site.log_all([fill(100, f"2026-03-{1 + n % 3:02}", asset=f"Digger {n % 9}") for n in range(count)])
    visitor = Visitor(viewer)
    for start, link in (("", "Older"), ("?page=last", "Newer")):
        seen, queries, query = [], set(), start
        while query is not None:
            with CaptureQueriesContext(connection) as captured:
                page = visitor.open(f"{DASHBOARD}entries/{query}").response
            queries.add(len(captured))
            seen += [summary.entry.position for summary in page.context["summaries"]]
            found = re.search(f'href="([^"]*)">{link}<', page.content.decode())
            query = found and html.unescape(found[1])
        assert sorted(seen) == list(range(1, count + 1))
        assert len(queries) == 1


@pytest.mark.parametrize(
    "query", ["from=soon", "scope=9", "before=2026-13-45_1", "text=%00", "from=2026-05&to=2026-01"]
)
def test_a_bad_filter_is_shown_and_left_out(site, viewer, query):
    site.log(fill(date="2026-01-10"))
    page = Visitor(viewer).open(f"{DASHBOARD}entries/?{query}")
    assert "Fuel fill, 100 L" in page.text


def test_an_entry_opens_to_its_arithmetic(site, viewer):
    site.log(fill(10, unit="us_gal"))
    text = Visitor(viewer).open(f"{DASHBOARD}entries/1/").text
    assert "10 US gal = 37.854118 L × 2.6167959 kg per L = 99.06 kg CO₂e" in text
    assert "diesel in hk-2008, edition 2008" in text


def test_typed_text_stays_text(site, manager):
    markup = '<img src=x onerror="alert(1)">'
    Project.objects.update(name=markup, client_name=markup)
    entry = site.log(fill(date="2026-06-15", asset=markup, zone=markup, reference=markup, note=markup))
    site.correct(entry, reason=markup, quantity=5)
    visitor = Visitor(manager)
    for path in (
        "",
        "today/",
        "today/fuel/",
        "entries/",
        "entries/1/",
        "entries/2/correct/",
        "settings/labels/",
    ):
        content = visitor.open(DASHBOARD + path).response.content.decode()
        assert "&lt;img src=x" in content, path
        assert "<img src=x" not in content, path


def test_the_portfolio_sums_a_reporting_year_whether_or_not_it_is_folded(site, other_project, admin, viewer):
    site.log_all([fill(1, "2025-03-31"), fill(10, "2025-04-01")])
    fold_project(site.project.pk)
    site.log(fill(100, "2026-03-31", operator="third-party"))
    Site(access_to(other_project.code, admin)).log_all([fill(1000, "2026-01-01"), fill(5, "2026-04-01")])
    per_litre = Decimal("2.6167959")

    everything, own = (
        Visitor(user).open("/projects/?year=2025&start=4").response.context for user in (admin, viewer)
    )

    assert everything["by_scope"] == {1: 1010 * per_litre, 2: 0, 3: 100 * per_litre}
    assert own["total"] == 110 * per_litre


def test_what_needs_attention(site, manager):
    Project.objects.update(start_date="2026-06-08", created_at=NOW - timedelta(30))
    site.log_all([fill(100, f"2026-06-{day:02}") for day in (8, 9, 10)] + [fill(5000, "2026-06-12")])
    site.log(reading(1, "2026-06-01"))
    site.log({"kind": "electricity", "date": "2026-06-12", "quantity": 5, "unit": "kWh"})

    text = Visitor(manager).open(f"{DASHBOARD}attention/").text

    assert "Working days with nothing logged Thu 11 Jun Log them" in text
    assert "Main Last read on 1 June 7 days late" in text
    assert "Unusual values Fuel fill, 5,000 L" in text
    assert "Logged over 7 days late Meter reading, 1 kWh" in text
    assert "1 line is priced with another year’s factor" in text
