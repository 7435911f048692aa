"""Reading typed fields into an activity, with every problem found at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from ledger.calc.activity import Activity
from ledger.calc.book import FactorBook, NoFactorError, spelling
from ledger.calc.fields import FIELDS, Value, as_text
from ledger.calc.kind import Kind
from ledger.calc.kinds import KINDS
from ledger.calc.problems import InputError, Note, Problem, quoted

LONGEST_PERIOD_DAYS = 3660

# A wide sheet fills these down every row; where a kind has no use for them, nothing is lost.
_HARMLESS = frozenset({"kind", "id", "unit", "distance_unit", "round_trip", "trips", "purpose"})
_NOTHING: Mapping[str, str] = {}
_KIND_BY_SPELLING = {
    spelling(text): kind for kind in KINDS.values() for text in (kind.key, kind.label, *kind.synonyms)
}


class KnownAsset(NamedTuple):
    name: str
    kind: str
    defaults: Mapping[str, str]  # entry fields


def name_key(name: str) -> str:
    """Assets and zones are the same whatever their letter case and spacing."""
    return " ".join(name.lower().split())


def read_kind(text: str) -> Kind:
    if kind := KINDS.get(text) or _KIND_BY_SPELLING.get(spelling(text)):
        return kind
    opening = f"{quoted(text)} is not a kind of activity." if text else "Say what kind of activity this is."
    raise InputError.at("kind", f"{opening} Use one of {', '.join(KINDS)}.")


@lru_cache(maxsize=8192)
def _read_field(name: str, text: str, country: str) -> tuple[Value, str]:
    return FIELDS[name].read(text, country)


@dataclass
class Reader:
    """Reads entries for one project or file. `assets` and `zones` are keyed by `name_key`."""

    book: FactorBook
    today: date | None  # None allows future days, as a plan needs
    assets: dict[str, KnownAsset] = field(default_factory=dict)
    zones: dict[str, str] = field(default_factory=dict)
    may_add_names: bool = True

    def read(self, typed: dict[str, str], settled: Mapping[str, str] = _NOTHING) -> Activity:
        """`typed` comes from `as_typed`. Raises InputError.

        `settled` is what an earlier version of the entry resolved. If it names the asset, the
        asset's defaults were taken then and are not taken again.
        """
        kind = read_kind(typed.get("kind", ""))
        filled = self._blanks_filled(kind, typed, ask_asset="asset" not in settled) | dict(settled)
        values: dict[str, Any] = {}
        problems, notes = [], []
        for name, text in (typed | filled).items():
            try:
                value, assumed = _read_field(name, text, self.book.country)
            except ValueError as error:
                problems.append(Problem(name, str(error)))
                continue
            if name in kind.uses or name in _HARMLESS:
                values[name] = value
            elif name in typed and text != filled.get("item"):
                notes.append(
                    Note("unused", name, f"{kind.label} entries do not use {name}: it changes nothing.")
                )
            if assumed:
                filled[name] = as_text(value)
                notes.append(
                    Note(
                        "assumed", name, f"{quoted(text)} was taken as {assumed}, as in {self.book.country}."
                    )
                )
        for use in kind.required:
            if use.name not in typed and use.name not in filled:
                problems.append(Problem(use.name, f"This cannot be blank. Fill in “{use.label}”."))
        activity = Activity(
            **{"date": date.min, **values, "kind": kind.key}, typed=typed, resolved=filled, notes=notes
        )
        if typed["kind"] != kind.key:
            filled["kind"] = kind.key
        if "date" in values:
            problems += self._day_problems(activity)
        problems += self._settle_items(activity, kind)
        problems += self._settle_names(activity)
        if problems:
            raise InputError(problems)
        return activity

    def learn_names(self, activity: Activity) -> None:
        """Once an entry is accepted, its asset and zone are known, and a meter keeps what it measures."""
        if activity.zone:
            self.zones.setdefault(name_key(activity.zone), activity.zone)
        if activity.asset and (key := name_key(activity.asset)) not in self.assets:
            billed = activity.kind == "fuel" and activity.date_from is not None
            asset_kind = "meter" if billed else KINDS[activity.kind].asset_kind
            defaults = {}
            if asset_kind == "meter":
                defaults = {
                    "item": activity.item,
                    "unit": activity.unit,
                    "multiplier": as_text(activity.multiplier),
                }
            self.assets[key] = KnownAsset(activity.asset, asset_kind, defaults)

    def _blanks_filled(self, kind: Kind, typed: Mapping[str, str], *, ask_asset: bool) -> dict[str, str]:
        offered = kind.defaults
        if ask_asset and "asset" in typed and (asset := self.assets.get(name_key(typed["asset"]))):
            names = ("operator", "zone", *(kind.from_asset if asset.kind == kind.asset_kind else ()))
            offered = offered | {name: asset.defaults[name] for name in names if asset.defaults.get(name)}
        if kind.groups == ("vehicle",) and "vehicle" in typed:
            offered = offered | {"item": typed["vehicle"]}
        return {name: text for name, text in offered.items() if name not in typed}

    def _day_problems(self, activity: Activity) -> list[Problem]:
        if self.today and activity.date > self.today:
            return [Problem("date", f"{activity.date} is in the future. Log it on or after the day.")]
        if activity.date_from:
            if activity.date_from > activity.date:
                return [
                    Problem("date_from", f"The first day must be on or before the last, {activity.date}.")
                ]
            if (activity.date - activity.date_from).days > LONGEST_PERIOD_DAYS:
                return [Problem("date_from", "This period is over ten years long. Check the year.")]
        return []

    def _settle_items(self, activity: Activity, kind: Kind) -> list[Problem]:
        problems = []
        for name, groups in (("item", kind.groups), ("vehicle", ("vehicle",))):
            if text := getattr(activity, name):
                try:
                    item = self.book.find(text, groups)
                except NoFactorError as error:
                    problems.append(Problem(name, str(error)))
                    continue
                if item.key != text:
                    activity.resolve(name, item.key)
                if name == "item":
                    activity.group = item.group
        return problems

    def _settle_names(self, activity: Activity) -> list[Problem]:
        problems = []
        for name in ("asset", "zone"):
            if text := getattr(activity, name):
                found = self.assets.get(name_key(text)) if name == "asset" else self.zones.get(name_key(text))
                if found is None and not self.may_add_names:
                    message = f"There is no {name} {quoted(text)}. Pick one, or ask a manager to add it."
                    problems.append(Problem(name, message))
                spelled = found.name if isinstance(found, KnownAsset) else found or " ".join(text.split())
                if spelled != text:
                    activity.resolve(name, spelled)
        return problems


def reread(fields: Mapping[str, str], *, group: str) -> Activity:
    """An accepted entry's activity again, from its typed and resolved fields. It needs no factors."""
    uses = KINDS[fields["kind"]].uses
    values: dict[str, Any] = {
        name: _read_field(name, text, "")[0]
        for name, text in fields.items()
        if name in uses or name in _HARMLESS
    }
    return Activity(**values, typed=dict(fields), group=group)
