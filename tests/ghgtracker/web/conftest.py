import pytest
import time_machine

from tests.support.ledgers import NOW


@pytest.fixture
def mid_june():
    """Monday 15 June 2026, evening in Hong Kong."""
    with time_machine.travel(NOW):
        yield NOW
