"""Every page against every role.

Each file in `roles/` has a line for each of its area's pages: the URL's name, and the least role that may
GET it and POST to it, or a dash for nobody. `outsider` is anyone signed in, whatever their projects.
"""

import re
from pathlib import Path

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver

from ghgtracker.web import urls
from projects.access import access_to
from tests.support.ledgers import Site, fill

RANKS = ["anonymous", "outsider", "viewer", "site", "manager", "admin"]
SAMPLES = {"code": "tower", "kind": "fuel", "month": "2026-03", "year": "2026"}

LEAST_ROLES = {
    name: {"GET": to_get, "POST": to_post}
    for table in sorted(Path(__file__).with_name("roles").glob("*.txt"))
    for name, to_get, to_post in map(str.split, table.read_text().splitlines())
}


def routes(patterns, prefix="/"):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield pattern.name, prefix + str(pattern.pattern)


def verdict(user, method, route):
    address = re.sub(r"<(?:\w+:)?(\w+)>", lambda name: SAMPLES.get(name[1], "1"), route)
    client = Client()
    with transaction.atomic():
        if user:
            client.force_login(user)
        response = client.generic(method, address)
        transaction.set_rollback(True)
    if response.status_code == 302 and response.url.startswith("/login/?next="):
        return "sign in"
    # A member may be told that the sample asset or report does not exist.
    if response.status_code == 404 and "<code>" in route and not hasattr(response.wsgi_request, "access"):
        return 404
    return response.status_code if response.status_code in (403, 405) else "let in"


def test_every_page_has_a_line_in_the_table_and_the_reverse():
    assert sorted(name for name, _ in routes(urls.urlpatterns)) == sorted(LEAST_ROLES)


@pytest.fixture
def people(project, outsider, viewer, worker, manager, admin):
    Site(access_to(project.code, worker)).log(fill())
    return dict(zip(RANKS, [None, outsider, viewer, worker, manager, admin], strict=True))


@pytest.mark.parametrize("name", LEAST_ROLES)
def test_a_page_lets_in_its_least_role_and_those_above(people, name):
    route = dict(routes(urls.urlpatterns))[name]
    for method, least in LEAST_ROLES[name].items():
        if least == "-":
            assert verdict(people["admin"], method, route) == 405
            continue
        refusals = {"anonymous": "sign in", "outsider": 404 if "<code>" in route else 403}
        expected = {
            role: "let in" if RANKS.index(role) >= RANKS.index(least) else refusals.get(role, 403)
            for role in RANKS
        }
        assert {role: verdict(user, method, route) for role, user in people.items()} == expected, method
