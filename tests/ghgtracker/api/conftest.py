import pytest

from tests.support.api import client_for


@pytest.fixture
def api(manager):
    """A client with the token of `project`'s manager."""
    return client_for(manager)
