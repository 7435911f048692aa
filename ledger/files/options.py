"""What a person has said about how to read a file."""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass, field

from ledger.calc.fields import FIELDS, as_text
from ledger.calc.problems import InputError, Problem, quoted

# A column can also give one of these, which only help to work out an entry's dates.
HELPER_FIELDS = {"days": "Number of days", "time": "Time of day"}
COLUMN_FIELDS = {name: each.label for name, each in FIELDS.items()} | HELPER_FIELDS
DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass
class Options:
    """All are optional: whatever is left open, the reader works out or asks."""

    # A field's columns. Each of `quantity` gives an entry; of any other, the first that a sheet has is used.
    map: dict[str, list[str]] = field(default_factory=dict)
    set: dict[str, str] = field(default_factory=dict)  # a field's value in every row
    ignore: list[str] = field(default_factory=list)  # columns
    items: dict[str, str] = field(default_factory=dict)  # the file's word, and the item that it means
    skip: dict[str, list[str]] = field(default_factory=dict)  # a column, and values whose rows are left out
    sheets: list[str] = field(default_factory=list)
    date_order: str = ""
    decimal: str = ""
    encoding: str = ""

    def check(self) -> None:
        """Raises InputError."""
        problems = [
            Problem(option, f"There is no field {quoted(name)}. Use one of {', '.join(known)}.")
            for option, names, known in (("map", self.map, COLUMN_FIELDS), ("set", self.set, FIELDS))
            for name in names
            if name not in known
        ]
        if "id" in self.set:
            problems.append(Problem("set", "Each row needs an id of its own, so it cannot be set for all."))
        for name, value in vars(self).items():
            try:
                as_text(" ".join(_texts(value)))
            except ValueError as error:
                problems.append(Problem(name, str(error)))
        if self.encoding and not _is_encoding(self.encoding):
            message = f"{quoted(self.encoding)} is not an encoding. Use one such as utf-8, cp1252 or cp949."
            problems.append(Problem("encoding", message))
        if problems:
            raise InputError(problems)


def _texts(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for inner in (*value, *value.values()) if isinstance(value, dict) else value:
            yield from _texts(inner)


def _is_encoding(name: str) -> bool:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, ValueError):
        return False
    return True
