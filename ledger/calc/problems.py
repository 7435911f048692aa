"""What is wrong with input (a problem), and what is worth saying about input that was accepted (a note)."""

from collections.abc import Iterable
from typing import NamedTuple, Self


class Problem(NamedTuple):
    field: str
    message: str
    row: int | None = None

    def __str__(self) -> str:
        place = [f"row {self.row}"] if self.row is not None else []
        if self.field:
            place.append(self.field)
        return f"{', '.join(place)}: {self.message}" if place else self.message


class Note(NamedTuple):
    code: str
    field: str
    message: str


class InputError(ValueError):
    """Input that cannot be accepted, with every problem found in it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__("\n".join(map(str, self.problems)))

    @classmethod
    def at(cls, field: str, message: str, row: int | None = None) -> Self:
        return cls([Problem(field, message, row)])

    def in_row(self, row: int | None) -> list[Problem]:
        return [problem._replace(row=row) for problem in self.problems]


def quoted(text: object) -> str:
    """Someone's text, short enough to stand in a message."""
    shown = str(text)
    return f"“{shown[:57]}…”" if len(shown) > 60 else f"“{shown}”"
