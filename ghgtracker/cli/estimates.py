"""An estimate, laid out for a terminal."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from ledger.calc.estimates.declaring import Estimator
from ledger.calc.estimates.results import Estimate


def print_estimate(estimator: Estimator, estimate: Estimate) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(estimator.title, style="dim")
    figures = Table.grid(padding=(0, 2))
    for at, (label, text, remark) in enumerate(estimate.figures):
        figures.add_row(
            label, Text(text, "bold" if at else "bold green", justify="right"), Text(remark, "dim")
        )
    console.print(figures)
    for each in estimate.tables:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
        for at, heading in enumerate(each.headings):
            table.add_column(heading, justify="left" if at == 0 else "right", overflow="fold")
        for row in each.rows:
            table.add_row(*row)
        console.print(f"\n{each.title}", style="bold")
        console.print(table)
    for title, lines, style in (
        ("Workings", estimate.workings, "bold"),
        ("Source and limits", (estimator.source, *estimator.limits), "bold"),
        ("Warnings", estimate.warnings, "bold yellow"),
    ):
        if lines:
            console.print(f"\n{title}", style=style)
            console.print("\n".join(f"- {line}" for line in lines), soft_wrap=True)
