"""Every factor with its source, and how to check the report."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from ledger.calc.factors import PARTS
from ledger.calc.numbers import ONE, brief
from ledger.calc.units import label
from workers.reports.document.parts import Block, Cell, Paragraph, Table, Terms, number, row
from workers.reports.document.reading import Reading
from workers.reports.figures.facts import Json


def factors(reading: Reading) -> Iterator[Block]:
    rows = []
    for (publisher, licence), used in groupby(sorted(reading.report["factors"], key=_order), _source):
        rows.append(row(Cell(publisher or "Publisher not stated", licence), look="group"))
        rows += [row(_named(each), _value(each), _quantity(each), *reading.of_row(each)) for each in used]
    if rows:
        yield Table(reading.head("Factor and its source", "kg CO₂e per unit", "Quantity to date"), rows)


def _source(used: Json) -> tuple[str, str]:
    return used["factor"]["publisher"], used["factor"]["licence"]


def _order(used: Json) -> tuple[object, ...]:
    factor = used["factor"]
    return _source(used), factor["name"], factor["year"] or 0, list(PARTS).index(factor["part"])


def _named(used: Json) -> Cell:
    factor = used["factor"]
    year = str(factor["year"] or "")
    origin = [
        f"{factor['set']}, edition {factor['edition']}",
        factor["row"],
        f"for {year}" if year and year != factor["edition"] else "",
        "stands in for another year" if Decimal(used["to_date"]["stand_in_lines"]) else "",
        "supplier-specific" if "supplier-specific" in factor["traits"] else "",
        f"converted to {used['gwp'].upper()}" if used["gwp"] != factor["gwp"] else "",
        factor["note"],
    ]
    return Cell(
        ", ".join(filter(None, [factor["name"], PARTS[factor["part"]]])), "; ".join(filter(None, origin))
    )


def _value(used: Json) -> Cell:
    """With the digits that it takes to repeat the arithmetic."""
    text = brief(Decimal(used["co2e"]), 9 if abs(Decimal(used["co2e"])) < ONE else 7)
    places = len(text.partition(".")[2])
    per = used["factor"]["per"]
    return Cell(text, per if per == "each" else f"per {label(per)}", Decimal(used["co2e"]), places)


def _quantity(used: Json) -> Cell:
    quantity = number(used["to_date"]["quantity"])
    return Cell(quantity.text, label(used["factor"]["per"]), quantity.value, quantity.places)


def checking(reading: Reading, fingerprint: str) -> Iterator[Block]:
    ledgers = reading.report["ledgers"]
    yield Paragraph(
        "Every figure is a sum of postings in an append-only ledger, up to the position below. Each entry's "
        "hash covers the one before it, so the head hash witnesses all of them. The workbook lists every "
        "posting. The audit pack adds the entries, factors and evidence, and “ghgtracker verify PACK” "
        "recomputes this report from it with no server."
    )
    if reading.is_portfolio:
        terms = [(f"{each['project']}, position {each['position']:,}", each["head_hash"]) for each in ledgers]
    else:
        (ledger,) = ledgers
        terms = [
            ("Project code", ledger["project"]),
            ("Ledger position", str(ledger["position"])),
            ("Head hash", ledger["head_hash"]),
        ]
    yield Terms([*terms, ("Report fingerprint", fingerprint)], is_code=True)
    yield Paragraph(
        "This report follows from the contractor's own records. It has not been independently assured, and "
        "it claims no certification and no conformance with any standard.",
        is_small=True,
    )
