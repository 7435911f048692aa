"""Giving each row of a file an id that the same row has in any other file, in any dialect."""

from collections import Counter
from collections.abc import Mapping
from functools import lru_cache
from hashlib import blake2b

from ledger.calc.book import FactorBook
from ledger.calc.fields import FIELDS, as_text
from ledger.calc.kinds import KINDS
from ledger.calc.reading import name_key
from ledger.files.items import ALL_GROUPS, item_key
from ledger.files.rows import FileEntry

# These say nothing of what happened, or say only what a blank would.
_NOT_CONTENT = ("id", "quality")
_BLANKS = {"trips": "1", "round_trip": "no", "purpose": "delivery", "sewer_share": "0", "multiplier": "1"}
_ALREADY_PLAIN = ("date", "date_from", "kind", "quantity")


class Keys:
    """For one file: it counts the rows that are alike, so that two identical fills get two ids."""

    def __init__(self, book: FactorBook) -> None:
        self._book = book
        self._seen: Counter[bytes] = Counter()
        self._part = lru_cache(maxsize=4096)(self._meaning)

    def key_of(self, entry: FileEntry) -> str:
        fields = entry.fields
        if "id" in fields:
            return fields["id"]
        if is_a_meters_day(entry):
            fields = {name: fields.get(name, "") for name in ("kind", "asset", "date")}
        digest = blake2b("\0".join(self._content(fields)).encode(errors="replace"), digest_size=12).digest()
        self._seen[digest] += 1
        return f"file:{digest.hex()}:{self._seen[digest]}"

    def alike(self, first: Mapping[str, str], second: Mapping[str, str]) -> bool:
        return self._content(first, ()) == self._content(second, ())

    def _content(self, fields: Mapping[str, str], as_they_are: tuple[str, ...] = _ALREADY_PLAIN) -> list[str]:
        kind = fields.get("kind", "")
        parts = (
            f"{name}={text}" if name in as_they_are else self._part(name, text, kind)
            for name, text in fields.items()
        )
        return sorted(filter(None, parts))

    def _meaning(self, name: str, text: str, kind_key: str) -> str:
        kind = KINDS.get(kind_key)
        if name in ("item", "vehicle"):
            groups = ("vehicle",) if name == "vehicle" else kind.groups if kind else ALL_GROUPS
            text = item_key(self._book, text, groups) or text
        try:
            text = name_key(as_text(FIELDS[name].read(text, self._book.country)[0]))
        except ValueError:
            return f"{name}={text}"  # refused when it is priced
        is_blank = text == _BLANKS.get(name) or (kind and text == kind.defaults.get(name))
        return "" if is_blank or name in _NOT_CONTENT else f"{name}={text}"


def is_a_meters_day(entry: FileEntry) -> bool:
    """A day of a meter's intervals is known by its meter and day, since a later file may have more of it."""
    return bool(entry.covers) and "asset" in entry.fields
