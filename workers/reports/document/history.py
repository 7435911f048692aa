"""What has changed: since the revision before, and to the months of earlier reports."""

from collections.abc import Iterator
from decimal import Decimal

from ledger.calc.kinds import KINDS
from ledger.calc.months import read_month
from workers.reports.document.parts import Block, Cell, Paragraph, Table, counted, listed, number, row
from workers.reports.document.reading import Reading, day_said, short_day
from workers.reports.figures.facts import Json
from workers.reports.figures.period import Period

CAUSES = {
    "log": "Late entries",
    "correction": "Corrections",
    "void": "Voids",
    "restatement": "Restatements",
    "evidence": "Evidence added",
}
_ACTIONS = {"log": "Late entry", "correction": "Correction", "void": "Void", "restatement": "Restatement"}
_LONGEST_REASON = 300


def revision(reading: Reading) -> Iterator[Block]:
    report, replaced = reading.report, reading.report["replaces"]
    if not replaced:
        return
    changes, earlier = report["revision_changes"], f"Revision {replaced['revision']}"
    said = f"{earlier} was issued on {day_said(replaced['issued_on'])}, and is kept as it was."
    if others := report["other_changes"]:
        said += f" Since then {listed(others)} changed."
    yield Paragraph(said + ("" if changes["entries"] else " No entry for these months has changed."))
    if not changes["entries"]:
        return

    def cells(period_kg: str, to_date_kg: str, *, signed: bool = False) -> list[Cell]:
        amounts = {"period": period_kg, "to_date": to_date_kg}
        return [number(amounts[span], signed=signed) for span in reading.spans]

    rows = [
        row(earlier, *cells(replaced["total_kg"], replaced["to_date_kg"])),
        *(
            row(_cause(each), *cells(each["period_kg"], each["co2e_kg"], signed=True), look="part")
            for each in changes["by_cause"]
        ),
        row("This revision", *cells(*(each["total_kg"] for each in reading.totals.values())), look="total"),
    ]
    yield Table(reading.head("", unit="kg CO₂e"), rows)
    yield from _entries(reading, changes)


def reconciliation(reading: Reading) -> Iterator[Block]:
    steps, previous = reading.report["reconciliation"], reading.report["previous"]
    changes, has_gap = steps["changes"], bool(Decimal(steps["unreported_kg"]))
    if not previous and not has_gap:
        return
    rows = []
    if previous:
        cited = f"Report for {Period.of(previous).label}, revision {previous['revision']}"
        rows.append(row(Cell("Previous total to date", cited), number(steps["previous_kg"])))
    rows += [
        row(_cause(each), number(each["co2e_kg"], signed=True), look="part") for each in changes["by_cause"]
    ]
    if has_gap:
        gap = "Months since that report" if previous else f"Before {reading.period.first:%B %Y}"
        rows.append(row(gap, number(steps["unreported_kg"], signed=bool(previous))))
    rows.append(row(reading.period.label, number(steps["period_kg"], signed=True)))
    rows.append(row("Total to date", number(steps["to_date_kg"]), look="total"))
    if changes["entries"]:
        yield Paragraph("An issued report never changes, so what has been recorded since is carried here.")
    elif previous:
        yield Paragraph("No earlier month has changed since the previous report.")
    yield Table(["", "kg CO₂e"], rows)
    if months := sorted(changes["by_month"].items()):
        moved = [row(f"{read_month(month):%B %Y}", number(kg, signed=True)) for month, kg in months]
        yield Table(["Month changed", "kg CO₂e"], moved)
    yield from _entries(reading, changes)


def _cause(cause: Json) -> str:
    return f"{CAUSES[cause['cause']]} ({cause['entries']:,})"


def _entries(reading: Reading, changes: Json) -> Iterator[Block]:
    rows = []
    for entry in changes["largest"]:
        what = ", ".join(
            filter(None, [KINDS[entry["kind"]].label.lower(), entry["item"], entry["reference"]])
        )
        reason = entry["reason"][:_LONGEST_REASON] + "…" * (len(entry["reason"]) > _LONGEST_REASON)
        rows.append(
            row(
                Cell(str(entry["position"]), entry["project"] if reading.is_portfolio else ""),
                short_day(entry["date"]),
                Cell(f"{(CAUSES | _ACTIONS)[entry['action']]}: {what}", reason),
                number(entry["co2e_kg"], signed=True),
            )
        )
    if rows:
        yield Table(["Entry", "Dated", "Change and reason", "kg CO₂e"], rows, words=3, wide=2)
    if more := changes["entries"] - len(rows):
        others = counted(more, "smaller change is", "smaller changes are")
        yield Paragraph(f"These are the largest. Another {others} in the workbook.", is_small=True)
