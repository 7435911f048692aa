"""Short ways to write small ledgers in tests."""

import csv
import json
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path

import pytest

from ledger.amending import correct_entry, void_entry
from ledger.calc.log import price_log
from ledger.calc.problems import InputError
from ledger.calc.reading import Reader
from ledger.calc.totals import total_log
from ledger.factors.shipped import shipped_book
from ledger.project_setup import create_project
from ledger.recording import record_entries, record_entry
from workers.totals.reading import project_totals

NOW = datetime(2026, 6, 15, 12, tzinfo=UTC)
PASSWORD = "a long test password"
SETS = ("hk-2008", "rcp", "burning-2015")

ROOT = Path(__file__).parents[2]
EXPECTED = json.loads((ROOT / "tests/cases/expected.json").read_text())


def case_path(name):
    return next(
        path for folder in ("ghgtracker/demo/cases", "tests/cases") if (path := ROOT / folder / name).exists()
    )


def case_rows(name):
    with case_path(name).open(newline="") as file:
        return [{key: value for key, value in row.items() if value} for row in csv.DictReader(file)]


def case_options(case):
    return dict(zip(case["options"][::2], case["options"][1::2], strict=True))


def assert_close(actual, expected, path="totals"):
    """Every expected figure within 0.01 kg, and no key that was not expected below the top level."""
    if not isinstance(expected, dict):
        assert abs(Decimal(actual) - Decimal(str(expected))) <= Decimal("0.01"), path
        return
    if "total_kg" not in expected:
        assert actual.keys() == expected.keys(), path
    for key, value in expected.items():
        assert_close(actual[key], value, f"{path}.{key}")


def make_project(code, *, now=NOW, **settings):
    defaults = {
        "name": code.title(),
        "timezone": "Asia/Hong_Kong",
        "country": "HK",
        "factor_sets": list(SETS),
    }
    return create_project(user=None, settings={"code": code, **defaults, **settings}, now=now)


def fill(litres=100, date="2026-03-10", **fields):
    return {"kind": "fuel", "date": date, "item": "diesel", "quantity": litres, "unit": "L", **fields}


def reading(register, date, **fields):
    return {
        "kind": "meter",
        "date": date,
        "item": "grid",
        "quantity": register,
        "unit": "kWh",
        "asset": "Main",
        **fields,
    }


def priced(*entries, sets=SETS, book=None, **options):
    reader = Reader(book or shipped_book(sets, **options), NOW.date())
    return list(price_log(enumerate(entries, 1), reader))


def calc(*entries, view="contractor", **options):
    return total_log(priced(*entries, **options), view=view)


def figures(totals):
    """The totals' JSON without its warnings, which name rows in a file and lines in a ledger."""
    return {key: value for key, value in totals.as_json().items() if key != "warnings"}


class Site:
    def __init__(self, by, now=NOW):
        self.by, self.project, self.now = by, by.project, now

    def log(self, fields, **options):
        return record_entry(by=self.by, fields=fields, now=self.now, **options).entry

    def log_all(self, entries):
        return [recorded.entry for recorded in record_entries(by=self.by, entries=entries, now=self.now)]

    def correct(self, entry, reason="Misread", **changes):
        return correct_entry(
            by=self.by, position=entry.position, changes=changes, reason=reason, now=self.now
        ).entry

    def void(self, entry, reason="Logged twice"):
        return void_entry(by=self.by, position=entry.position, reason=reason, now=self.now).entry

    def totals(self, **options):
        return project_totals(self.project, **options)


def refusal(action, *args, **options):
    """The one problem that the action is refused with."""
    with pytest.raises(InputError) as refused:
        action(*args, **options)
    (problem,) = refused.value.problems
    return problem
