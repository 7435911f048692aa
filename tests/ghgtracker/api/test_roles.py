"""Every route and method against every role.

Each file in `roles/` has a line for each of its area's routes: method, route, and the least role that may
call it. `outsider` is anyone with a token, whatever their projects.
"""

import re
from pathlib import Path

import pytest
from django.db import transaction
from django.urls import URLResolver
from django.views.generic import RedirectView
from rest_framework.test import APIClient

from ghgtracker.api import urls
from projects.access import access_to
from tests.support.api import client_for
from tests.support.ledgers import Site, fill

RANKS = ["anonymous", "outsider", "viewer", "site", "manager", "admin"]
METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]
SAMPLES = {"code": "tower", "month": "2026-03", "year": "2026"}

LEAST_ROLE = {
    (method, route): role
    for table in sorted(Path(__file__).with_name("roles").glob("*.txt"))
    for method, route, role in map(str.split, table.read_text().splitlines())
}


def served(patterns, prefix=""):
    for pattern in patterns:
        route = prefix + re.sub(r"<\w+:", "<", str(pattern.pattern))
        if isinstance(pattern, URLResolver):
            yield from served(pattern.url_patterns, route)
        elif pattern.callback is not urls.no_such_route:
            view = pattern.callback.view_class
            if view is not RedirectView:
                yield from ((method, route) for method in METHODS if hasattr(view, method.lower()))


def verdict(client, method, route):
    address = re.sub(r"<(\w+)>", lambda name: SAMPLES.get(name[1], "1"), route)
    with transaction.atomic():
        response = client.generic(method, f"/api/v1/{address}")
        transaction.set_rollback(True)
    if response.status_code == 404:
        # A member may be told that the sample entry, asset or report does not exist.
        return 404 if re.search("no such (project|route)", response.json()["detail"]) else "let in"
    return (
        "let in"
        if response.status_code < 500 and response.status_code not in (401, 403, 405)
        else response.status_code
    )


def expected(role, least, route):
    if RANKS.index(role) >= RANKS.index(least):
        return "let in"
    if role == "anonymous":
        return 401
    return 404 if role == "outsider" and "<code>" in route else 403


@pytest.fixture
def clients(project, outsider, viewer, worker, manager, admin):
    Site(access_to(project.code, worker)).log(fill())
    people = [outsider, viewer, worker, manager, admin]
    return dict(zip(RANKS, [APIClient(), *map(client_for, people)], strict=True))


def test_every_route_has_a_line_in_the_table_and_the_reverse():
    assert set(served(urls.urlpatterns)) == set(LEAST_ROLE)


@pytest.mark.parametrize(("method", "route"), LEAST_ROLE)
def test_a_route_lets_in_its_least_role_and_those_above(clients, method, route):
    least = LEAST_ROLE[method, route]
    verdicts = {role: verdict(client, method, route) for role, client in clients.items()}
    assert verdicts == {role: expected(role, least, route) for role in RANKS}
