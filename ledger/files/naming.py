"""Giving a row its kind and item, from the file's own words and from what its table implies."""

from functools import lru_cache
from typing import NamedTuple

from ledger.calc.book import NoFactorError, spelling
from ledger.calc.kind import Kind
from ledger.calc.problems import Problem, quoted
from ledger.calc.reading import Reader, name_key
from ledger.files.findings import UNREAD, Findings
from ledger.files.hints import READING, Source
from ledger.files.items import (
    ALL_GROUPS,
    item_key,
    item_without_padding,
    kind_for,
    kind_named,
    likely_item,
    supply_measured_in,
)
from ledger.files.layout import Layout
from ledger.files.options import Options

_QUALITIES = {"actual": "measured", "a": "measured", "estimate": "estimated", "e": "estimated"}
_MOST_UNKNOWN_ITEMS = 50


class _Named(NamedTuple):
    kind: Kind | None
    item: str
    assumed: str = ""
    problems: tuple[Problem, ...] = ()


class Namer:
    def __init__(self, layout: Layout, options: Options, reader: Reader, findings: Findings) -> None:
        self._layout, self._reader, self._findings = layout, reader, findings
        self._renamed = {spelling(text): item for text, item in options.items.items()}
        self._has_items = "item" in layout.columns
        self._sheet_kind = kind_named(layout.table.sheet.name)
        self._loose = layout.guessed - {"date", "kind", "item", "unit"}
        self._named = lru_cache(maxsize=1024)(self._name)
        self._unknown: dict[str, tuple[str, ...]] = {}  # each word, and the groups that its kind allows
        self._groups_seen: set[str] = set()

    def suggestions(self) -> dict[str, str]:
        """For each word that matched no item, a likely one of the sort that the rest of the table holds."""
        usual = tuple(self._groups_seen) or tuple(group for group in ALL_GROUPS if group != "vehicle")
        return {
            word: likely_item(self._reader.book, word, groups or usual)
            for word, groups in self._unknown.items()
        }

    def complete(self, fields: dict[str, str], source: Source, place: int) -> None:
        item = fields.get("item", "")
        if (
            not item
            and not self._has_items
            and (asset := self._reader.assets.get(name_key(fields.get("asset", ""))))
        ):
            item = asset.defaults.get("item", "")
        if "vehicle" in fields:
            fields["vehicle"] = self._renamed.get(spelling(fields["vehicle"]), fields["vehicle"])
        hint = "equipment" if "power_kw" in fields else "trip" if "distance" in fields and not item else ""
        named = self._named(fields.get("kind", ""), item, fields.get("unit", ""), hint, source)
        if named.item:
            fields["item"] = named.item
        if named.assumed:
            self._findings.add("assumed", named.assumed, place)
        if named.problems:
            self._findings.add_problems(problem._replace(row=place) for problem in named.problems)
            fields["kind"] = UNREAD
        elif named.kind:
            fields["kind"] = named.kind.key
            self._drop_unused(fields, named.kind)

    def _drop_unused(self, fields: dict[str, str], kind: Kind) -> None:
        """A column that was only guessed at, such as a fuel card's mileage, gives what the kind can use."""
        if quality := fields.get("quality", "").lower():
            fields["quality"] = quality = _QUALITIES.get(quality, quality)
            if "quality" in self._loose and quality != "estimated":
                del fields["quality"]
        for name in self._loose:
            if name in fields and name not in kind.uses:
                if name != "vehicle":
                    del fields[name]
                elif "vehicle" not in kind.groups and "asset" not in fields:
                    fields["asset"] = fields.pop(name)

    def _name(self, kind_text: str, text: str, unit: str, hint: str, source: Source) -> _Named:
        book, kind, assumed = self._reader.book, kind_named(kind_text), ""
        if kind_text and not kind:
            if text or not item_without_padding(book, kind_text, unit):
                return _Named(None, text)
            text = kind_text
        groups = kind.groups if kind else ALL_GROUPS
        item = self._renamed.get(spelling(text), text)
        if item and not item_key(book, item, groups):
            if bare := item_without_padding(book, item, unit, groups):
                item, assumed = bare, f"{quoted(text)} was taken as {bare}."
            elif len(self._unknown) < _MOST_UNKNOWN_ITEMS:
                self._unknown[text] = kind.groups if kind else ()
        if not (item or self._has_items or hint or (kind and "item" in kind.defaults)):
            item = supply_measured_in(unit, mentioned=source.supply, kind=kind.key if kind else "")
            assumed = f"The file names no item, so this was taken as {item}." if item else ""
        if kind:
            return _Named(kind, item, assumed)
        kind = kind_for(book, item, hinted=kind_named(hint) or self._sheet_kind)
        self._groups_seen.update(kind.groups if kind else ())
        if source.kind_in_doubt:
            message = (
                f"These could be a meter's readings or amounts used. The kind is {READING} for readings, "
                f"and {kind.key if kind else 'one such as electricity'} for amounts."
            )
            return _Named(None, item, problems=(Problem("kind", message),))
        return _Named(kind, item, assumed, () if kind else tuple(self._lacking(item, unit)))

    def _lacking(self, item: str, unit: str) -> list[Problem]:
        """Why a row that gives no kind cannot be given one."""
        if item:
            try:
                self._reader.book.find(item, ALL_GROUPS)
            except NoFactorError as error:
                return [Problem("item", str(error))]
        problems = [Problem("item", "Nothing says what this is an amount of, such as diesel or natural-gas.")]
        return (
            problems if unit else [*problems, Problem("unit", "Nothing gives the unit, such as L or therm.")]
        )
