from functools import partial

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from projects.access import access_to
from projects.members import recipient_emails, set_recipients, set_role
from tests.support.ledgers import NOW
from tests.support.threads import at_once


def test_removing_a_member_ends_their_reports_and_is_logged(site, viewer):
    set_recipients(by=site.by, emails=["Viewer@example.org", "client@example.org"], now=NOW)
    set_role(by=site.by, user=viewer, role=None, now=NOW)

    change = site.project.changes.first()
    assert recipient_emails(site.project) == ["client@example.org"]
    assert (change.actor, change.subject) == (site.by.user, "role of viewer@example.org")
    assert (change.before, change.after) == ("viewer", None)


def test_someone_who_stopped_their_reports_is_not_added_again(site):
    site.project.recipients.create(email="client@example.org", stopped_at=NOW)
    set_recipients(by=site.by, emails=["client@example.org"], now=NOW)
    assert recipient_emails(site.project) == []


def test_site_staff_cannot_promote_themselves(worker):
    with pytest.raises(PermissionDenied):
        set_role(by=access_to("tower", worker), user=worker, role="manager", now=NOW)


@pytest.mark.django_db(transaction=True)
def test_two_managers_removing_each_other_at_once_leave_one(site, manager, worker):
    set_role(by=site.by, user=worker, role="manager", now=NOW)
    removals = [
        partial(set_role, by=access_to("tower", one), user=other, role=None, now=NOW)
        for one, other in [(manager, worker), (worker, manager)]
    ]
    assert {type(answer) for answer in at_once(*removals)} == {type(None), ValidationError}
    assert site.project.memberships.count() == 1
