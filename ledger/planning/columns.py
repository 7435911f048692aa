"""Finding an estimator's columns under the headings that people give them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ledger.calc.book import spelling
from ledger.calc.estimates.declaring import Value
from ledger.calc.problems import quoted
from ledger.calc.units import dimension
from ledger.files.amounts import unit_key
from ledger.files.headings import NOT_ACTIVITY, words_of
from ledger.files.sheets import Cells

_OWN_NAME, _KNOWN, _LOOSE = range(3)
_BRACKETED = re.compile(r"[(\[（]([^()\[\]（）]*)[)\]）]")
# "Area (1000 m2)" is not an area in m2.
_SCALED = re.compile(r"\b(\d{2,}|thousands?|millions?)\b|천")
_PLAIN_REMARKS = ("one way", "oneway", "optional", "required", "approx", "total")


class Match(NamedTuple):
    rank: int
    column: int
    unit: str  # in the heading


def match_columns(values: Sequence[Value], headings: Cells, first_row: Cells) -> dict[str, Match]:
    """The surest matches are made first. Raises ValueError if two columns fit a value equally well."""
    candidates = sorted(
        (not _suits(value, first_row[column : column + 1]), found.rank, not value.unit, order, found)
        for order, value in enumerate(values)
        for column, heading in enumerate(headings)
        if heading and (found := _match(value, heading, column))
    )
    matches: dict[str, Match] = {}
    for *merit, order, found in candidates:
        value = values[order]
        if value.name in matches or any(found.column == taken.column for taken in matches.values()):
            continue
        rivals = [
            other.column
            for *other_merit, other_order, other in candidates
            if (other_merit, other_order) == (merit, order)
            and all(other.column != taken.column for taken in matches.values())
        ]
        if len(rivals) > 1 and value.type != "text":
            choices = " or ".join(quoted(headings[column]) for column in rivals)
            raise ValueError(f"The {value.label.lower()} could be in {choices}. Head only one {value.name}.")
        matches[value.name] = found
    return matches


def column_remarks(headings: Cells, matches: Mapping[str, Match]) -> Iterator[str]:
    for name, match in matches.items():
        if match.rank == _LOOSE:
            yield f"Column {quoted(headings[match.column])} was taken as {name}."
    used = {match.column for match in matches.values()}
    if unused := [quoted(text) for column, text in enumerate(headings) if text and column not in used]:
        yield f"Columns not used: {', '.join(unused[:10])}{' and more' * (len(unused) > 10)}."


def _match(value: Value, heading: str, column: int) -> Match | None:
    words, own = words_of(heading).split(), value.name.split("_")
    if "".join(words) == "".join(own):
        return Match(_OWN_NAME, column, "")
    words, unit = _without_unit(words, value)
    stem = _without_unit(own, value)[0]
    if _SCALED.search(" ".join(words)) and not _SCALED.search(" ".join(own)):
        return None
    known = (*value.headings, value.label, "".join(stem))
    if "".join(words) in {spelling(text).replace(" ", "") for text in known}:
        return Match(_KNOWN, column, unit)
    remarks = [spelling(text) for text in _BRACKETED.findall(heading)]
    if value.unit and not unit and any(remark not in _PLAIN_REMARKS for remark in remarks):
        return None  # its brackets may hold a unit that is not known
    singulars = {word.removesuffix("s") for word in words}
    if value.required and {*stem} <= singulars and not NOT_ACTIVITY.search(" ".join(words)):
        return Match(_LOOSE, column, unit)
    return None


def _without_unit(words: list[str], value: Value) -> tuple[list[str], str]:
    for size in (2, 1) if value.unit else ():
        for at in reversed(range(1, len(words) - size + 1)):
            unit = " ".join(words[at : at + size])
            if (key := unit_key(unit)) and dimension(key) == dimension(value.unit):
                return [word for word in words[:at] + words[at + size :] if word != "in"], unit
    return words, ""


def _suits(value: Value, cell: Cells) -> bool:
    """Tells a column of road types from one of road names."""
    keys = {spelling(text).replace(" ", "-") for text in cell}
    return not value.choices or bool(keys & {*value.choices, *value.synonyms})
