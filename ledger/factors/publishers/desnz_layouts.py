"""Finding a cell in the UK conversion factors: by ID in a flat file, and by label in the full set."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from ledger.calc.book import spelling
from ledger.calc.problems import quoted
from ledger.factors.publishers.cells import Rows, cell, figure, refusal
from ledger.factors.publishers.desnz_selection import Measure, Row, Table

# In the order of the last part of an ID. The gases are parts of the total, and already in CO2e.
SUBSTANCE_LABELS = {
    "co2e": "kg CO2e",
    "co2": "kg CO2e of CO2 per unit",
    "ch4": "kg CO2e of CH4 per unit",
    "n2o": "kg CO2e of N2O per unit",
}
_SUBSTANCES = {spelling(label): substance for substance, label in SUBSTANCE_LABELS.items()}
_SUBSTANCE_NUMBERS = {substance: number for number, substance in enumerate(SUBSTANCE_LABELS, 1)}

_ID = re.compile(r"(\d{1,4})_(\d{1,4})_(\d{1,6})_(\d{1,3})_(\d)", re.ASCII)
_VALUE_HEADING = re.compile(r"ghg conversion factor (20\d\d)", re.ASCII)
_LABEL_HEADINGS = ("level 3", "level 4", "column text")

# Rows in different sections can share a number. Refrigerated lorries do, and are not wanted;
# the upstream of generating power does with the upstream of its losses.
_REFRIGERATED_SECTION, _LOSSES_WTT_SECTION = 306, 918
LOSSES_WTT_ROW = Row(-4000, ("WTT- UK electricity (T&D) Electricity: UK",))


class Cell(NamedTuple):
    value: Decimal | None
    place: str
    label: str


class FlatFile:
    layout = "flat file"

    def __init__(self, rows: Rows, start: int) -> None:
        headings = [spelling(text) for text in rows[start][1]]
        dated = [(i, found) for i, text in enumerate(headings) if (found := _VALUE_HEADING.fullmatch(text))]
        if len(dated) != 1:
            raise refusal(
                "This DESNZ flat file needs one column headed “GHG Conversion Factor” and its year."
            )
        self._value, self.year = dated[0][0], int(dated[0][1][1])
        self._id, self._unit, self._gas = map(headings.index, ("id", "uom", "ghg unit"))
        self._labels = [headings.index(name) for name in _LABEL_HEADINGS if name in headings]
        self._rows: dict[tuple[int, ...], Rows] = {}
        for number, cells in rows[start + 1 :]:
            if found := _ID.fullmatch(cell(cells, self._id)):
                table, section, row, unit, gas = map(int, found.groups())
                if section != _REFRIGERATED_SECTION:
                    row = -row if section == _LOSSES_WTT_SECTION else row
                    self._rows.setdefault((table, row, unit, gas), []).append((number, cells))

    @classmethod
    def found_in(cls, sheets: Mapping[str, Rows]) -> "FlatFile | None":
        for rows in sheets.values():
            for index, (_, cells) in enumerate(rows[:20]):
                if {"id", "uom", "ghg unit"} <= set(map(spelling, cells)):
                    return cls(rows, index)
        return None

    def cell(self, table: Table, row: Row, measure: Measure, substance: str) -> Cell | None:
        """None if the file has no such row at all."""
        found = self._rows.get((table.number, row.number, measure.number, _SUBSTANCE_NUMBERS[substance]))
        if not found:
            return None
        number, cells = found[0]
        place = f"ID {cells[self._id]}"
        if len(found) > 1:
            raise refusal(f"{place} is on both row {number} and row {found[1][0]}. Download the file again.")
        if len(cells) <= self._value:
            raise refusal(f"Row {number} ({place}) is cut short. Download the file again.")
        for column, wanted in ((self._unit, measure.label), (self._gas, SUBSTANCE_LABELS[substance])):
            if spelling(given := cell(cells, column)) != spelling(wanted):
                raise refusal(
                    f"Row {number} ({place}) is in {quoted(given)}, where {quoted(wanted)} is expected. "
                    "The file is damaged, or its IDs have changed their meaning."
                )
        words = [*(cell(cells, column) for column in self._labels), measure.label]
        value = figure(cells[self._value], f"Row {number} ({place})")
        return Cell(value, place, ", ".join(dict.fromkeys(filter(None, words)))[:200])


class FullSet:
    layout = "full set"

    def __init__(self, sheets: Mapping[str, Rows], year: int) -> None:
        self._sheets, self.year = sheets, year
        self._cells: dict[str, dict[tuple[str, ...], tuple[str, str, str]]] = {}

    @classmethod
    def found_in(cls, sheets: Mapping[str, Rows]) -> "FullSet | None":
        top = [text for _, cells in sheets.get("Fuels", [])[:8] for text in cells if text]
        if not top or "GHG Conversion Factors" not in top[0]:
            return None
        if not (year := re.search(r"Year:\|(20\d\d)\b", "|".join(top), re.ASCII)):
            raise refusal("This DESNZ workbook does not give its year at the top of the sheet “Fuels”.")
        return cls(sheets, int(year[1]))

    def cell(self, table: Table, row: Row, measure: Measure, substance: str) -> Cell | None:
        cells = self._cells.get(table.sheet) or self._cells.setdefault(table.sheet, self._index(table.sheet))
        for label in row.labels:
            if found := cells.get((*map(spelling, (label, row.column, measure.label)), substance)):
                text, place, own_label = found
                words = ", ".join(filter(None, (own_label, row.column, measure.label)))
                return Cell(figure(text, f"Cell {place}"), place, words)
        return None

    def _index(self, sheet: str) -> dict[tuple[str, ...], tuple[str, str, str]]:
        """Each cell under its row's label, with and without the activity's. The first of a name is kept."""
        if sheet not in self._sheets:
            raise refusal(
                f"This DESNZ workbook has no sheet {quoted(sheet)}. Use the full set or the flat file."
            )
        found: dict[tuple[str, ...], tuple[str, str, str]] = {}
        unit_column, columns = 0, {}
        above: tuple[int, list[str]] = (0, [])
        for number, cells in self._sheets[sheet]:
            if cells[0] == "Activity" and "Unit" in cells:
                unit_column = cells.index("Unit")
                columns = _columns(cells, above[1] if above[0] == number - 1 else [])
            elif unit_column and (unit := spelling(cell(cells, unit_column))):
                label = " ".join(cells[1:unit_column])
                for index, (column, substance) in columns.items():
                    entry = (cell(cells, index), f"{sheet}!{xl_rowcol_to_cell(number - 1, index)}", label)
                    for name in (label, f"{cells[0]} {label}"):
                        found.setdefault((spelling(name), column, unit, substance), entry)
            above = (number, cells)
        return found


def _columns(headings: list[str], groups: list[str]) -> dict[int, tuple[str, str]]:
    """Each column's group and substance. A group, such as Diesel, is written once above all its columns."""
    columns, group = {}, ""
    for index, heading in enumerate(headings):
        if substance := _SUBSTANCES.get(spelling(heading)):
            group = spelling(cell(groups, index)) or group
            columns[index] = (group, substance)
    return columns
