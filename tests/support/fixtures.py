"""Two projects, and a person for each role in the first."""

import pytest

from projects.access import access_to
from projects.models import Membership, Role, User
from tests.support.ledgers import PASSWORD, Site, make_project


@pytest.fixture
def admin(db):
    return User.objects.create_user("admin@example.org", PASSWORD, is_admin=True)


@pytest.fixture
def project(db):
    return make_project("tower")


@pytest.fixture
def other_project(db):
    return make_project("bypass")


def _member(project, role, name=None):
    user = User.objects.create_user(f"{name or role}@example.org", PASSWORD)
    Membership.objects.create(project=project, user=user, role=role)
    return user


@pytest.fixture
def manager(project):
    return _member(project, Role.MANAGER)


@pytest.fixture
def worker(project):
    return _member(project, Role.SITE)


@pytest.fixture
def viewer(project):
    return _member(project, Role.VIEWER)


@pytest.fixture
def outsider(other_project):
    """Manages the other project, and has no role in `project`."""
    return _member(other_project, Role.MANAGER, "outsider")


@pytest.fixture
def site(project, manager):
    """The project's ledger in a manager's hands."""
    return Site(access_to(project.code, manager))
