"""What-if: the same entries with another item, vehicle or distance."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Any

from ledger.calc.book import FactorBook, NoFactorError
from ledger.calc.estimates.declaring import Given, Pairs, Section
from ledger.calc.estimates.results import Estimate, Figure, Table, mass
from ledger.calc.factors import GROUPS
from ledger.calc.fields import FIELDS
from ledger.calc.kinds import KINDS
from ledger.calc.log import price_log
from ledger.calc.numbers import ZERO, brief, plain, read_number, shown
from ledger.calc.problems import InputError, Problem
from ledger.calc.reading import Reader
from ledger.calc.scopes import SOURCES
from ledger.calc.units import convert, dimension

WHAT_IF = Section(
    "What if",
    (
        Pairs("swap", "Swap an item or a vehicle", "item", "For the same quantity of another."),
        Pairs("carry_by", "Carry an item by another vehicle", "vehicle"),
        Pairs("distance", "Change a road distance", "distance", "One way, in km, or with its unit: 25 mi."),
        Pairs("sea_distance", "Change a sea distance", "distance"),
    ),
    folded=True,
)
WHAT_IF_OUTPUT = "`entries` changed, `before_kg`, `after_kg`, `difference_kg`, and that `by_source`."

Fields = Mapping[str, str]
Changes = dict[str, dict[str, Any]]  # by the name of the input, then the key of the item or vehicle

_PRICELESS = frozenset({"id", "note", "reference", "carrier", "facility", "zone", "quality"})
_LEGS = ("distance", "sea_distance")


@dataclass
class Difference:
    entries: int = 0
    before: defaultdict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))  # by source
    after: defaultdict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    notes: dict[str, None] = field(default_factory=dict)

    @property
    def by_source(self) -> dict[str, Decimal]:
        return {
            source: kg for source in SOURCES if (kg := round(self.after[source] - self.before[source], 3))
        }


def read_changes(given: Given, book: FactorBook) -> Changes:
    changes: Changes = {}
    for each in WHAT_IF.inputs:
        assert isinstance(each, Pairs)
        try:
            for text, value in given.pairs(each.name).items():
                item = book.find(text, tuple(GROUPS))
                if each.to == "vehicle" or (each.to == "item" and item.group == "vehicle"):
                    value = book.find(value, ("vehicle",)).key
                elif each.to == "item":
                    value = book.find(value, tuple(GROUPS)).key
                changes.setdefault(each.name, {})[item.key] = value
        except NoFactorError as error:
            raise InputError.at(each.name, str(error)) from None
    return changes


def add_what_if(estimate: Estimate, entries: Iterable[Fields], changes: Changes, book: FactorBook) -> None:
    """Prices the entries that change, both ways by one book, and makes the result the estimate's headline."""
    difference = _compare(entries, changes, book)
    by_source, before = difference.by_source, estimate.budget_kg
    kg = sum(by_source.values(), ZERO)
    percent = f"{shown(abs(kg / before) * 100, 1)}% {'less' if kg < 0 else 'more'}" if before and kg else ""
    estimate.amounts["what_if"] = {
        "entries": difference.entries,
        "before_kg": before,
        "after_kg": before + kg,
        "difference_kg": kg,
        "by_source": by_source,
    }
    estimate.figures[:0] = [
        Figure("Difference", mass(kg, signed=True), percent),
        Figure("With the changes", mass(before + kg), f"entries changed: {difference.entries:,}"),
    ]
    rows = [
        [SOURCES[source], shown(difference.before[source]), shown(difference.after[source]), shown(change)]
        for source, change in by_source.items()
    ]
    headings = ["Source", "Before, kg", "After, kg", "Difference, kg"]
    estimate.tables.insert(0, Table("The entries that change", headings, rows))
    said = "; ".join(_in_words(changes))
    estimate.workings.append(f"What if: {said}. {mass(before)} becomes {mass(before + kg)}.")
    estimate.warnings += [note for note in difference.notes if note not in estimate.warnings]
    estimate.budget_kg += kg
    estimate.budget_basis += f", with {said}"


def _in_words(changes: Changes) -> Iterator[str]:
    wordings = {
        "swap": "{1} in place of {0}",
        "carry_by": "{0} carried by {1}",
        "distance": "{0} going {1} km by road",
        "sea_distance": "{0} going {1} km by sea",
    }
    for name, pairs in changes.items():
        for key, value in pairs.items():
            yield wordings[name].format(key, brief(value) if isinstance(value, Decimal) else value)


def _compare(entries: Iterable[Fields], changes: Changes, book: FactorBook) -> Difference:
    difference, used = Difference(), set()
    befores, afters, counts = [], [], []
    named = {key for pairs in changes.values() for key in pairs}
    concerned = (each for each in entries if each.get("item") in named or each.get("vehicle") in named)
    for fields, count in _merged(concerned, book):
        changed, applied = _changed(fields, changes)
        if applied:
            used |= applied
            befores.append(fields)
            afters.append(changed)
            counts.append(count)
    if unused := [(name, key) for name, pairs in changes.items() for key in pairs if (name, key) not in used]:
        raise InputError(
            Problem(name, f"No entry {'uses' if name == 'swap' else 'has a journey for'} {key}.")
            for name, key in unused
        )
    difference.entries = sum(counts)
    for rows, sums in ((befores, difference.before), (afters, difference.after)):
        try:
            for row, activity, lines in price_log(enumerate(rows), Reader(book, None)):
                for line in lines:
                    sums[line.source] += line.co2e_kg * counts[row]
                difference.notes |= {n.message: None for n in activity.notes if n.code != "not-posted"}
        except InputError as error:
            raise InputError(
                dict.fromkeys(
                    Problem("", f"{rows[each.row or 0]['item']}: {each.message}") for each in error.problems
                )
            ) from None
    for old, new in dict.fromkeys(zip(map(_vehicle, befores), map(_vehicle, afters), strict=True)):
        if new and not _takes_freight(new, book) and (not old or _takes_freight(old, book)):
            note = f"{new} is priced by the trip, whatever its load: each entry counts its own trips, or one."
            difference.notes[note] = None
    return difference


def _merged(entries: Iterable[Fields], book: FactorBook) -> Iterator[tuple[Fields, int]]:
    """Entries that differ only in quantity, on days with the same factors, as their mean and their count.

    A price is a straight line in the quantity, so this is exact, and a large ledger prices a few rows.
    """
    firsts: dict[object, dict[str, str]] = {}
    counts: Counter[object] = Counter()
    sums: defaultdict[object, Decimal] = defaultdict(Decimal)
    for entry in entries:
        fields = {name: text for name, text in entry.items() if name not in _PRICELESS}
        if KINDS[fields["kind"]].cumulative or "date_from" in fields:
            yield fields, 1
            continue
        day, alike = date.fromisoformat(fields["date"]), fields | {"date": ""}
        # Exits must stay whole, and a load of zero is an empty run.
        quantity = read_number(fields.get("quantity", "0"))[0] if fields["kind"] != "decon" else ZERO
        if quantity:
            alike["quantity"] = ""
        key = (day.year, bisect_right(book.change_days, day), frozenset(alike.items()))
        firsts.setdefault(key, fields)
        counts[key] += 1
        sums[key] += quantity
    for each, fields in firsts.items():
        mean = {"quantity": f"{sums[each] / counts[each]:.18f}"} if sums[each] else {}
        yield fields | mean, counts[each]


def _changed(fields: Fields, changes: Changes) -> tuple[Fields, set[tuple[str, str]]]:
    """The entry as it would be, and the changes that apply to it."""
    new, applied = dict(fields), set()

    def take(name: str, *keys: str) -> Any:
        for key in keys:
            if key in changes.get(name, {}):
                applied.add((name, key))
                return changes[name][key]
        return None

    for name in ("item", "vehicle"):
        if other := take("swap", fields.get(name, "")):
            new[name] = other
    item, vehicle = fields["item"], _vehicle(fields)
    if "distance" not in KINDS[fields["kind"]].uses:
        return new, applied
    has_road = item in changes.get("distance", {}) or "distance" in fields
    if has_road and (carrier := take("carry_by", item, vehicle)):
        new["item" if fields["kind"] == "trip" else "vehicle"] = carrier
    if fields["kind"] == "trip":
        new.pop("vehicle", None)
    for leg in _LEGS:
        is_open = _vehicle(new) if leg == "distance" else True
        if is_open and (km := take(leg, item, vehicle)) is not None:
            unit = FIELDS["distance_unit"].read(new.setdefault("distance_unit", "km"), "")[0]
            new[leg] = plain(round(convert(km, "km", str(unit)), 12))
    return new, applied


def _vehicle(fields: Fields) -> str:
    return fields.get("item" if fields["kind"] == "trip" else "vehicle", "")


def _takes_freight(vehicle: str, book: FactorBook) -> bool:
    return any(dimension(per) == "freight" for per in book.find(vehicle, ("vehicle",)).pers)
