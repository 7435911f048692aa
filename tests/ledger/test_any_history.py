"""Whatever is logged, corrected and voided, the ledger equals a plain calculation of what survives."""

from datetime import date, timedelta

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from ledger.calc.problems import InputError
from ledger.verifying import verify_chain
from tests.support.ledgers import calc, figures, fill, reading
from workers.totals.checking import verify_totals
from workers.totals.folding import fold_project

# The span crosses New Year, where the grid and water factors change.
START = date(2003, 11, 1)
offsets = st.integers(0, 130)
amounts = st.decimals(0, 5000, places=3)
zones = st.sampled_from(["", "East", "West"])


def day(offset):
    return str(START + timedelta(offset))


@st.composite
def readings(draw):
    offset = draw(offsets)
    # Mostly rising with the day, so that most are accepted; the rest need a mark, and may lack it.
    register = draw(st.one_of(st.just(offset * 71), st.just(offset * 71 + 30), st.integers(0, 9999)))
    change = draw(st.sampled_from(["", "", "", "rollover", "replaced"]))
    meter, multiplier = draw(st.sampled_from([("Main", 1), ("Main", 1), ("Crane", 40)]))
    return reading(
        register, day(offset), asset=meter, multiplier=multiplier, meter_change=change, zone=draw(zones)
    )


@st.composite
def bills(draw):
    first, last = sorted([draw(offsets), draw(offsets)])
    period = {"date_from": day(first), "date": day(last), "zone": draw(zones)}
    return {"kind": "water", "quantity": draw(amounts), "unit": "us_gal", "sewer_share": "0.8", **period}


@st.composite
def fills(draw):
    operator = draw(st.sampled_from(["own", "third-party"]))
    return fill(draw(amounts), day(draw(offsets)), operator=operator, zone=draw(zones))


BY_KIND = {"meter": readings(), "water": bills(), "fuel": fills()}
entries = st.one_of(readings(), readings(), *BY_KIND.values())


@settings(max_examples=40)
@given(data=st.data())
def test_totals_equal_calc_of_the_surviving_entries(site, data):
    with transaction.atomic():
        surviving, snapshots = {}, {}
        for _ in range(data.draw(st.integers(8, 25))):
            step = data.draw(st.sampled_from(["log", "log", "log", "list", "correct", "void", "fold"]))
            if step == "fold":
                fold_project(site.project.pk, batch=3)
                snapshots[site.project.entries.count()] = figures(site.totals())
            else:
                _attempt(site, surviving, step, data)
        assert figures(site.totals()) == figures(calc(*surviving.values()))
        for position, earlier in snapshots.items():
            assert figures(site.totals(as_of=position)) == earlier
        assert [*verify_chain(site.project), *verify_totals(site.project)] == []
        transaction.set_rollback(True)


def _attempt(site, surviving, step, data):
    """The ledger must refuse a step exactly when `calc` would refuse what it leaves."""
    old = data.draw(st.sampled_from(list(surviving))) if surviving and step in ("correct", "void") else None
    if old is None:
        new = data.draw(st.lists(entries, min_size=1, max_size=4 if step == "list" else 1))
    else:
        new = [data.draw(BY_KIND[old.kind]) | {"note": f"after {old}"}] if step == "correct" else []

    def act():
        if old is None:
            return site.log_all(new)
        return [site.correct(old, **new[0])] if new else [site.void(old)][:0]

    try:
        calc(*(fields for entry, fields in surviving.items() if entry != old), *new)
    except InputError:
        with pytest.raises(InputError):
            act()
    else:
        written = act()
        surviving.pop(old, None)
        surviving.update(zip(written, new, strict=True))
