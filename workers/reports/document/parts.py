"""What a document is made of."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ledger.calc.numbers import ONE, shown


@dataclass(frozen=True)
class Cell:
    text: str
    note: str = ""  # a second, smaller line
    value: Decimal | None = None  # unrounded, for a spreadsheet
    places: int = 0


@dataclass(frozen=True)
class Row:
    cells: list[Cell]
    look: str = ""  # "total", "part" (of the row above) or "group" (a heading across the table)
    scope: int | None = None  # whose colour marks it


@dataclass(frozen=True)
class Table:
    head: list[str]
    rows: list[Row]
    words: int = 1  # how many columns of words come before those of figures
    wide: int = 0  # the column that takes the spare room
    kind: str = "table"

    @property
    def headed_rows(self) -> list[tuple[Row, list[tuple[Cell, str]]]]:
        """Each cell with its column's name, for a screen too narrow for columns."""
        return [(each, list(zip(each.cells, self.head, strict=False))) for each in self.rows]


@dataclass(frozen=True)
class Terms:
    """Names with what they say. `is_code` marks hashes, which are set so that they can be compared."""

    terms: list[tuple[str, str]]
    is_code: bool = False
    kind: str = "terms"


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_small: bool = False
    kind: str = "paragraph"


Block = Table | Terms | Paragraph


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Tile:
    label: str
    figure: str
    unit: str
    note: str = ""


@dataclass(frozen=True)
class Bar:
    label: str
    figure: str
    percent: int  # of the longest
    note: str = ""


@dataclass(frozen=True)
class Bars:
    title: str
    bars: list[Bar]
    note: str = ""


@dataclass(frozen=True)
class Document:
    title: str
    name: str
    period: str
    details: list[str]  # the client, the view and the revision
    notices: list[str]  # what a reader must know before the figures
    tiles: list[Tile]
    scopes: Table
    legend: list[tuple[int, str]]
    has_budget: bool
    panels: list[Bars]  # the largest sources, and the budget
    witness: str  # for the foot of every page
    fingerprint: str
    sections: list[Section]


def number(value: Decimal | str, places: int = 2, *, signed: bool = False) -> Cell:
    """Something too small to show is marked so, and never printed as nothing."""
    amount, least = Decimal(value), ONE.scaleb(-places)
    text = shown(abs(amount), places)
    if amount and abs(amount) < least / 2:
        text = f"<{least:f}"
    sign = "-" if amount < 0 else "+" if signed and amount else ""
    return Cell(sign + text, value=amount, places=places)


def share(part: Decimal | str, whole: Decimal | str) -> Cell:
    if not Decimal(whole):
        return Cell("–")
    percent = number(Decimal(part) * 100 / Decimal(whole), 1)
    return Cell(f"{percent.text}%", value=percent.value, places=1)


def row(*cells: Cell | str, look: str = "", scope: int | None = None) -> Row:
    return Row([Cell(cell) if isinstance(cell, str) else cell for cell in cells], look, scope)


def bars(amounts: Sequence[tuple[str, Decimal, str, str]]) -> list[Bar]:
    """From each bar's label, amount, figure and note."""
    longest = max(amount for _, amount, _, _ in amounts)
    return [
        Bar(label, figure, max(1, round(amount * 100 / longest)) if amount > 0 else 0, note)
        for label, amount, figure, note in amounts
    ]


def listed(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def counted(count: int, one: str, many: str) -> str:
    return f"{count:,} {one if count == 1 else many}"
