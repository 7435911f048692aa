"""Running an estimator as a door does."""

from decimal import Decimal

from ledger.calc.estimates import ESTIMATORS
from ledger.calc.numbers import shown
from ledger.planning.running import run_estimator
from tests.support.ledgers import NOW

VIRGIN_METALS = {"rebar-recycled": "rebar-virgin", "aluminium-recycled": "aluminium-virgin"}


def estimate(key, *, book=None, **inputs):
    return run_estimator(ESTIMATORS[key], inputs, today=NOW.date(), book=book).as_json(in_full=True)


def tonnes(kg, places=2):
    return shown(Decimal(kg) / 1000, places)


def rounded(amount, places=2):
    return shown(Decimal(amount), places)
