"""The one reader of users' files, for the upload page, the API, `import` and `calc`. It needs no database."""

import re
from collections.abc import Iterator

from ledger.calc.book import spelling
from ledger.calc.problems import InputError, quoted
from ledger.calc.reading import Reader
from ledger.files import intervals
from ledger.files.amounts import may_mean
from ledger.files.columns import find_columns
from ledger.files.findings import Findings, SheetNames, place_of
from ledger.files.headings import same_heading
from ledger.files.items import NATURAL_GAS, item_without_padding
from ledger.files.layout import Layout, LayoutError
from ledger.files.options import Options
from ledger.files.rows import FileEntry, RowReader
from ledger.files.sheets import Sheet, open_sheets
from ledger.files.table import find_table

_SUMMARY = re.compile(
    r"\b(summary|totals|pivot|dashboard|zusammenfassung)\b|^\W*(grand )?total\W*$|합계|요약|汇总|彙總|集計",
    re.IGNORECASE,
)


class FileReading:
    """Nothing is raised for a bad file: all that is wrong, assumed or left out goes into `findings`.

    `reader` gives the factors, the country and the meters that are already known.
    """

    def __init__(self, content: bytes, options: Options, reader: Reader) -> None:
        self.findings = Findings()
        self.layouts: list[Layout] = []  # of the tables that were read, or that a question is about
        self._options, self._reader = options, reader
        self._readable: dict[int, Layout] = {}
        self._row_readers: list[RowReader] = []
        try:
            options.check()
            country = reader.book.country
            self._lay_out(
                open_sheets(content, encoding=options.encoding, country=country, findings=self.findings)
            )
        except InputError as error:
            self._readable = {}
            self.findings.add_problems(error.problems)

    @property
    def expected_entries(self) -> int:
        """Roughly: for showing progress."""
        return sum(
            layout.table.sheet.row_count * (1 if layout.summed else max(len(layout.quantities), 1))
            for layout in self._readable.values()
        )

    def suggestions(self) -> dict[str, str]:
        """The file's words that match no item, each with a likely one or none. Read its entries first."""
        return {word: item for rows in self._row_readers for word, item in rows.namer.suggestions().items()}

    def entries(self) -> Iterator[FileEntry]:
        """Each id once."""
        contents: dict[str, int] = {}
        for entry in self._all_entries():
            if key := entry.fields.get("id"):
                content = hash(frozenset(entry.fields.items()))
                if key in contents:
                    if contents[key] == content:
                        self.findings.add(
                            "left-out", "Left out: it repeats an earlier row and its id.", entry.place
                        )
                    else:
                        message = f"{quoted(key)} is the id of another, different row. Give each its own."
                        self.findings.add("problem", message, entry.place, "id")
                    continue
                contents[key] = content
            yield entry

    def _all_entries(self) -> Iterator[FileEntry]:
        book, findings = self._reader.book, self.findings
        try:
            for sheet, layout in self._readable.items():
                rows = RowReader(sheet, layout, self._options, self._reader, findings)
                self._row_readers.append(rows)
                if layout.summed:
                    yield from intervals.wide_days(rows.entries(), book, findings)
                elif step := intervals.interval_minutes(layout):
                    yield from intervals.long_days(rows.entries(), layout, step, book, findings)
                else:
                    yield from rows.entries()
        except InputError as error:
            findings.add_problems(error.problems)

    def _lay_out(self, sheets: list[Sheet]) -> None:
        options, findings = self._options, self.findings
        named = [heading for headings in options.map.values() for heading in headings]
        unreadable: list[tuple[int, Layout, LayoutError]] = []
        for index, sheet in self._chosen(sheets):
            table = find_table(sheet, named)
            if table is None or not table.sample:
                if table and len(sheets) > 1:
                    findings.add(
                        "left-out", "Left out: this sheet has no rows below its headings.", place_of(index)
                    )
                continue
            layout = Layout(table)
            try:
                find_columns(layout, options)
                self._readable[index] = layout
            except LayoutError as error:
                unreadable.append((index, layout, error))
            quantity = {"quantity": layout.quantities[0]} if len(layout.quantities) == 1 else {}
            findings.sheets[index] = SheetNames(
                findings.sheets[index].name, table.headings, layout.columns | quantity
            )
        self.layouts = list(self._readable.values())
        is_mapped_well = self._check_mapping([*self.layouts, *(layout for _, layout, _ in unreadable)])
        for index, layout, question in unreadable:
            # A cover or a summary stands beside the tables; a sheet of dated rows is one of them.
            if self._readable and not options.sheets and not layout.is_dated():
                findings.add("left-out", "Left out: this sheet has no column of dates.", place_of(index))
            else:
                self.layouts.append(layout)
                if is_mapped_well:
                    findings.add("problem", str(question), place_of(index), question.field, "map")
        if not is_mapped_well:
            self._readable = {}
        if not self.layouts:
            raise InputError.at("file", "This file is empty: it has no rows below its headings.")
        for name in options.skip:
            if all(layout.column_for(name) is None for layout in self.layouts):
                findings.add("problem", f"There is no column {quoted(name)} to leave rows out by.")
        for index, layout in self._readable.items():
            self._report_columns(index, layout)

    def _check_mapping(self, layouts: list[Layout]) -> bool:
        missing = [
            (name, heading)
            for name, headings in self._options.map.items()
            for heading in headings
            if layouts and not any(layout.columns_named(heading) for layout in layouts)
        ]
        for name, heading in missing:
            message = f"There is no column {quoted(heading)}. {layouts[0].listing()}"
            self.findings.add("problem", message, None, name, "map")
        return not missing

    def _chosen(self, sheets: list[Sheet]) -> Iterator[tuple[int, Sheet]]:
        wanted = self._options.sheets
        for name in wanted:
            if not any(same_heading(name, sheet.name) for sheet in sheets):
                names = ", ".join(quoted(sheet.name) for sheet in sheets if sheet.name) or "none"
                raise InputError.at("file", f"There is no sheet {quoted(name)}. This file has {names}.")
        for index, sheet in enumerate(sheets):
            self.findings.sheets[index] = SheetNames(sheet.name if len(sheets) > 1 else "")
            if wanted:
                reason = (
                    "" if any(same_heading(name, sheet.name) for name in wanted) else "Left out as asked."
                )
            elif sheet.hidden:
                reason = "Left out: this sheet is hidden."
            else:
                is_summary = _SUMMARY.search(sheet.name) and not all(_SUMMARY.search(s.name) for s in sheets)
                reason = "Left out: by its name, this sheet sums up the others." if is_summary else ""
            if reason:
                self.findings.add("left-out", reason, place_of(index))
            else:
                yield index, sheet

    def _report_columns(self, index: int, layout: Layout) -> None:
        table, options = layout.table, self._options
        if unused := [quoted(table.headings[column]) for column in layout.free() if table.values(column)]:
            more = f" and {len(unused) - 10} more" if len(unused) > 10 else ""
            self.findings.add(
                "left-out", f"Columns not used: {', '.join(unused[:10])}{more}.", place_of(index)
            )
        for column in layout.free() if "quantity" not in options.map else ():
            heading = layout.heading(column)
            item = heading.unit and item_without_padding(self._reader.book, heading.stem, heading.unit)
            if item and item != NATURAL_GAS and table.values(column):  # gas is often given twice
                message = (
                    f"These amounts of {item} were not counted. To count them, map each quantity's column."
                )
                self.findings.add("warning", message, place_of(index, 0, column))
        for column in layout.quantities if "quantity" not in options.map else ():
            if layout.heading(column).is_vague:
                self.findings.add("assumed", "This was taken as the quantity.", place_of(index, 0, column))
        if len(layout.quantities) == 1 and (unit := options.set.get("unit", "").strip()):
            headed = layout.heading(layout.quantities[0]).unit
            if headed and not (may_mean(headed, unit) or may_mean(unit, headed)):
                message = f"Every row was set to {quoted(unit)}, in place of the heading's {quoted(headed)}."
                self.findings.add("warning", message, place_of(index, 0, layout.quantities[0]))
        for name, value in options.set.items():
            if name in layout.columns and name not in options.map:
                if others := {spelling(text): text for text in table.values(layout.columns[name])}:
                    others.pop(spelling(value), None)
                if others:
                    examples = ", ".join(map(quoted, list(others.values())[:5]))
                    message = f"Every row was set to {quoted(value)}, in place of {examples}."
                    self.findings.add("warning", message, place_of(index), name)
