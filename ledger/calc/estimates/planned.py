"""Estimates that are lists of planned entries, priced by the same code as real ones."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from ledger.calc.estimates.changes import WHAT_IF_OUTPUT, add_what_if, read_changes
from ledger.calc.estimates.declaring import Given, Setting, Value
from ledger.calc.estimates.results import Estimate, Figure, Table, mass
from ledger.calc.gases import LABELS
from ledger.calc.log import Priced, Row, price_log
from ledger.calc.numbers import ZERO, brief, shown
from ledger.calc.problems import InputError, Problem
from ledger.calc.rates import Rate
from ledger.calc.reading import Reader
from ledger.calc.scopes import CATEGORIES, SOURCES, VIEWS
from ledger.calc.totals import Totals, total_log
from ledger.calc.units import label

VIEW = Value("view", "Scopes as seen by", "choice", default=VIEWS[0], choices={v: f"The {v}" for v in VIEWS})
OUTPUTS = {
    "total_kg": "Of the entries as they were given.",
    **dict.fromkeys(
        sorted(Totals().as_json().keys() - {"total_kg", "warnings"}), "As in a project's totals."
    ),
    "what_if": f"Only when something is changed: {WHAT_IF_OUTPUT}",
}

_MOST_WORKINGS = 60


class Planned(NamedTuple):
    """An entry, and the input to blame if it cannot be priced."""

    input: str
    fields: dict[str, object]
    row: int | None = None


def from_table(name: str, rows: Iterable[Row]) -> list[Planned]:
    return [Planned(name, dict(fields), row) for row, fields in rows]


def price_plan(plan: Sequence[Planned], setting: Setting) -> list[Priced]:
    def typed(value: object) -> object:
        return round(value, 12) if isinstance(value, Decimal) and value.adjusted() < 12 else value

    rows = ({name: typed(value) for name, value in each.fields.items()} for each in plan)
    try:
        return sorted(price_log(enumerate(rows), Reader(setting.book, None)), key=lambda priced: priced.row)
    except InputError as error:
        blamed = ((plan[problem.row or 0], problem) for problem in error.problems)
        raise InputError(
            dict.fromkeys(
                Problem(each.input, f"{problem.field}: {problem.message}", each.row)
                for each, problem in blamed
            )
        ) from None


def plan_estimate(log: list[Priced], given: Given, setting: Setting, *, basis: str) -> Estimate:
    notes = dict.fromkeys(note.message for priced in log for note in priced.activity.notes)
    totals = total_log(log, view=given.text("view") or VIEW.default)
    by_rate: dict[tuple[str, Rate], list[Decimal]] = {}
    for line in (line for priced in log for line in priced.lines):
        by_rate.setdefault((line.source, line.rate), []).append(line.amounts["quantity"])
    borrowed = {rate.factor.item: rate.factor.set for _, rate in by_rate}
    for key in setting.fallback_sets:
        if items := [item for item, source in borrowed.items() if source == key]:
            notes[f"Priced from {key}, as your factor sets have no factor for them: {', '.join(items)}."] = (
                None
            )
    estimate = totals_estimate(totals, basis=basis)
    estimate.warnings = list(notes)
    estimate.workings = _workings({key: sum(parts, ZERO) for key, parts in by_rate.items()})
    estimate.details["planned_entries"] = [priced.activity.typed | priced.activity.resolved for priced in log]
    if changes := read_changes(given, setting.book):
        add_what_if(estimate, estimate.details["planned_entries"], changes, setting.book)
    return estimate


def totals_estimate(totals: Totals, *, basis: str) -> Estimate:
    def table(title: str, heading: str, amounts: dict[str, Decimal]) -> Table:
        rows = [
            [name, shown(kg), f"{shown(kg / totals.total_kg * 100, 1)}%" if totals.total_kg else ""]
            for name, kg in amounts.items()
            if kg
        ]
        return Table(title, [heading, "kg CO₂e", "Share"], rows)

    sources = {SOURCES[key]: kg for key, kg in sorted(totals.by_source.items(), key=lambda pair: -pair[1])}
    scopes = {f"Scope {scope}": totals.by_scope[scope] for scope in (1, 2)} | {
        f"Scope 3, category {number}: {CATEGORIES[number].lower()}": kg
        for number, kg in sorted(totals.by_category.items())
    }
    beside = {"co2_biogenic": totals.beside["co2_biogenic_kg"], **totals.pollutants_kg}
    return Estimate(
        amounts={key: value for key, value in totals.as_json().items() if key != "warnings"},
        figures=[Figure("Total CO₂e", mass(totals.total_kg), basis)],
        budget_kg=totals.total_kg,
        budget_basis=basis,
        tables=[
            table("By source", "Source", sources),
            table("By scope", "Scope", scopes),
            Table(
                "Beside the total",
                ["Substance", "kg"],
                [[LABELS[name], shown(kg)] for name, kg in beside.items() if kg],
            ),
        ],
    )


def _workings(quantities: dict[tuple[str, Rate], Decimal]) -> list[str]:
    """One line for each factor, the largest first."""
    largest = sorted(quantities.items(), key=lambda pair: -abs(pair[1] * pair[0][1].co2e))
    workings = [
        f"{rate.name} ({SOURCES[source].lower()}): {brief(quantity, 2)} {label(rate.factor.per)} × "
        f"{brief(rate.co2e, 6)} kg = {mass(quantity * rate.co2e)}, from "
        f"{rate.factor.set}{f' for {rate.factor.year}' if rate.factor.year else ''}."
        for (source, rate), quantity in largest[:_MOST_WORKINGS]
    ]
    return workings + [f"And {len(largest) - _MOST_WORKINGS} smaller factors."] * (
        len(largest) > _MOST_WORKINGS
    )
