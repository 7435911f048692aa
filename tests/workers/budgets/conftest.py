from datetime import date
from decimal import Decimal

import pytest

from projects.budgets import set_budget
from tests.support.ledgers import NOW


@pytest.fixture
def budget(site):
    """Sets one. By default its programme is 100 days, of which `NOW` is the 50th."""

    def revise(total_kg=1000, **terms):
        programme = {"by": site.by, "first_day": date(2026, 4, 27), "last_day": date(2026, 8, 4)}
        return set_budget(total_kg=Decimal(total_kg), now=NOW, **programme | terms)[0]

    return revise


@pytest.fixture
def emit(site):
    """Logs so many kg, as cartridges at 0.8 kg a pair."""

    def log(kg, day="2026-05-10"):
        cartridges = {"item": "half-face-cartridges", "quantity": kg / Decimal("0.8"), "unit": "pair"}
        return site.log({"kind": "material", "date": day, **cartridges})

    return log
