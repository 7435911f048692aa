"""What the readers of factor files share: a cell's number, and what a reading yields."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Context, Decimal, InvalidOperation

from ledger.calc.book import spelling
from ledger.calc.factors import Factor
from ledger.calc.problems import InputError, quoted

Rows = list[tuple[int, list[str]]]

_NO_FIGURE = {"", "na", "n/a", "-", "–"}
# A spreadsheet keeps 15 digits, so a file saved as CSV must give the same factors as its workbook.
_SPREADSHEET = Context(prec=15)
_WORKED_OUT = Context(prec=12)
_SMALLEST, _LARGEST = Decimal("1e-20"), Decimal("1e9")


@dataclass
class FactorFile:
    layout: str
    factors: list[Factor] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # what was left out, and why


def refusal(message: str) -> InputError:
    return InputError.at("file", message)


def figure(text: str, place: str, *, signed: bool = False) -> Decimal | None:
    """A cell's number. A blank is no figure, never zero; anything else that is not a number is refused."""
    if text.casefold() in _NO_FIGURE:
        return None
    try:
        number = Decimal(text)
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or "_" in text:
        raise refusal(f"{place} holds {quoted(text)}, which is not a number. Write one such as 2.68.")
    if number < 0 and not signed:
        raise refusal(f"{place} holds {quoted(text)}, and this factor cannot be negative.")
    if number and not _SMALLEST <= number.copy_abs() <= _LARGEST:
        raise refusal(f"{place} holds {quoted(text)}, which is out of range for a factor.")
    return _SPREADSHEET.plus(number) if number else Decimal(0)


def worked_out(number: Decimal) -> Decimal:
    """A quotient, to more digits than any publisher's figure means."""
    return _WORKED_OUT.plus(number)


def cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def other_names(names: Iterable[str], *, than: Iterable[str]) -> tuple[str, ...]:
    """Each name that is spelled differently from those that an item already has."""
    known = {spelling(name) for name in than}
    return tuple({spelling(name): name for name in names if spelling(name) not in known}.values())
