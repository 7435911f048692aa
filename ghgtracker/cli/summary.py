"""Totals, laid out for a terminal."""

from collections.abc import Mapping
from decimal import Decimal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ledger.calc.numbers import shown
from ledger.calc.scopes import CATEGORIES, SCOPES, SOURCES
from ledger.calc.totals import Totals

_BAR_WIDTH = 20


def print_summary(totals: Totals, *, title: str) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    count = f"{totals.entries:,} {'entry' if totals.entries == 1 else 'entries'}"
    console.print(title, style="dim")
    headline = f"{shown(totals.total_kg / 1000)} t CO2e"
    console.print(Text.assemble((headline, "bold green"), f"  ({shown(totals.total_kg)} kg, from {count})"))
    scopes = {f"Scope {scope}: {SCOPES[scope]}": kg for scope, kg in sorted(totals.by_scope.items())}
    scopes |= {f"  {number}. {CATEGORIES[number]}": kg for number, kg in sorted(totals.by_category.items())}
    by_size = sorted(totals.by_source.items(), key=lambda pair: -pair[1])
    for heading, amounts in (
        ("Scope", scopes),
        ("Source", {SOURCES[source]: kg for source, kg in by_size}),
        ("Zone", dict(sorted(totals.by_zone.items()))),
        ("Month", {f"{month:%b %Y}": kg for month, kg in totals.by_month.items()}),
    ):
        if amounts:
            console.print(
                _table(heading, amounts, totals.total_kg, block="#" if console.options.ascii_only else "█")
            )
    beside = {
        "Scope 2, market-based (CO2e)": totals.beside["market_kg"],
        "Biogenic CO2": totals.beside["co2_biogenic_kg"],
        **{name.upper(): kg for name, kg in totals.pollutants_kg.items()},
    }
    if any(beside.values()):
        table = _frame("Beside the total", "kg")
        for name, kg in beside.items():
            if kg:
                table.add_row(name, shown(kg))
        console.print(table)
    if totals.warnings:
        console.print("\nWorth knowing", style="bold yellow")
        for warning in totals.warnings:
            console.print(f"- {warning}", soft_wrap=True)


def _frame(heading: str, unit: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, title=" ", show_edge=False, pad_edge=False, padding=0)
    table.add_column(heading, width=32 if heading != "Scope" else 45)
    table.add_column(unit, justify="right", min_width=14, no_wrap=True)
    return table


def _table(heading: str, amounts: Mapping[str, Decimal], total: Decimal, *, block: str) -> Table:
    table = _frame(heading, "kg CO2e")
    table.add_column("Share", justify="right", min_width=7)
    largest = max(amounts.values())
    for name, kg in amounts.items():
        share = f"{shown(100 * kg / total, 1)}%" if total else ""
        bar = block * round(_BAR_WIDTH * kg / largest) if largest > 0 else ""
        table.add_row(name, shown(kg), share, *([] if heading == "Scope" else [Text(f" {bar}", "green")]))
    return table
