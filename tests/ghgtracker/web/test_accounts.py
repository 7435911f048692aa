import re
import socket

import pytest
from django.core.cache import cache

from projects.tokens import issue_token, user_for_token
from tests.support.ledgers import PASSWORD
from tests.support.pages import Visitor

NEW_PASSWORD = {"new_password1": "wet concrete boots", "new_password2": "wet concrete boots"}


@pytest.fixture(autouse=True)
def no_recent_resets():
    cache.clear()


def link_in(message):
    return re.search(r"http://[^/]+(/\S+)", message.get_content())[1]


def sign_in(email, password):
    return Visitor().open("/login/").send(username=email, password=password)


def test_signing_in_ignores_the_capital_that_a_phone_adds(worker):
    assert sign_in("Site@example.org ", PASSWORD).path == "/projects/tower/today/"


def test_too_many_attempts_lock_out_that_address_alone_however_it_is_spelled(worker, manager, settings):
    settings.AXES_FAILURE_LIMIT = 3
    statuses = [
        sign_in(email, "a guess").status
        for email in ("site@example.org", "SITE@example.org", "Site@example.org")
    ]
    assert statuses == [200, 200, 429]
    assert sign_in(worker.email, PASSWORD).status == 429
    assert sign_in(manager.email, PASSWORD).path == "/projects/tower/"


def test_an_invitation_leads_to_a_password_and_the_project_once(manager, mail_server):
    Visitor(manager).open("/projects/tower/settings/members/").send(
        "email", email="New@example.org", role="site"
    )
    link = link_in(mail_server.wait_for(to="new@example.org"))

    assert Visitor().open(link).send(**NEW_PASSWORD).path == "/projects/tower/today/"
    assert "no longer works" in Visitor().open(link).text


def test_a_member_is_added_even_when_the_mail_server_is_down(project, manager, settings):
    with socket.socket() as unserved:
        unserved.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = unserved.getsockname()
        page = (
            Visitor(manager).open("/projects/tower/settings/members/").send("email", email="new@example.org")
        )
    assert "did not take the invitation" in page.text
    assert project.memberships.filter(user__email="new@example.org").exists()


def test_a_forgotten_password_is_reset_by_one_email(worker, mail_server):
    for email in (worker.email, worker.email, "nobody@example.org"):
        assert "Check your email" in Visitor().open("/password/").send(email=email).text
    (message,) = mail_server.messages

    Visitor().open(link_in(message)).send(**NEW_PASSWORD)

    assert "do not match" in sign_in(worker.email, PASSWORD).text
    assert sign_in(worker.email, NEW_PASSWORD["new_password1"]).path == "/projects/tower/today/"


def test_a_token_is_shown_once_and_can_be_revoked(worker):
    visitor = Visitor(worker)
    token = re.search(r"ghg_\w{48}", visitor.open("/account/").send("purpose", purpose="Telematics").text)[0]
    assert user_for_token(token) == worker
    account = visitor.open("/account/")
    assert token not in account.text
    account.send("revoke")
    assert user_for_token(token) is None


def test_closing_an_account_ends_its_sessions_tokens_roles_and_emails(project, admin, worker):
    on_site, token = Visitor(worker), issue_token(user=worker, name="Script")
    project.recipients.create(email=worker.email)

    people = Visitor(admin).open("/people/").send(f"people/{worker.pk}/", action="close")

    assert on_site.open("/").path.startswith("/login/")
    assert user_for_token(token) is None
    assert not project.memberships.exists()
    assert not project.recipients.exists()
    assert "Is active of site@example.org yes no" in people.text
