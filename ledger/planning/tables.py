"""Reading an estimator's table: from a file in any dialect, or from a list of objects."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice

from ledger.calc.estimates.declaring import Given, Rows, Value
from ledger.calc.fields import as_text
from ledger.calc.problems import InputError, Problem, quoted
from ledger.files.amounts import Amount, Amounts, split_amount, unit_key
from ledger.files.findings import Findings, SheetNames
from ledger.files.sheets import Cells, Sheet, open_sheets
from ledger.planning.columns import Match, column_remarks, match_columns
from ledger.planning.values import NUMBERS, read_value

_DEEPEST_HEADING = 100
_MOST_PROBLEMS = 100
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?totals?(\W*|\s*[:(].*| (of|for|all) .*)|sum(me)?:?|gesamt:?|합계|소계|총계|合[计計]",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"(source|notes?)\b|[*#※]", re.IGNORECASE)


class TableReader:
    """All that it assumes or leaves out goes into `remarks`. `mark` is the decimal mark, if one was given."""

    def __init__(self, table: Rows, remarks: dict[str, None], *, country: str, mark: str) -> None:
        self._table, self._remarks, self._country, self._mark = table, remarks, country, mark
        self._problems: list[Problem] = []

    def read_list(self, rows: Sequence[object]) -> list[Given]:
        read, names = [], [column.name for column in self._table.columns]
        for number, row in enumerate(rows, 1):
            try:
                if not isinstance(row, Mapping) or row.keys() - names:
                    raise ValueError(f"Give an object whose fields are among {', '.join(names)}.")
                cells = {name: as_text(cell) for name, cell in row.items()}
            except ValueError as error:
                self._refuse(str(error), number)
                continue
            read.append(self._row(number, cells, {}, {}))
        return self._checked(read)

    def read_file(self, content: bytes) -> list[Given]:
        findings = Findings()
        findings.sheets[0] = SheetNames("")
        try:
            sheets = open_sheets(content, encoding="", country=self._country, findings=findings)
        except InputError as error:
            raise InputError.at(self._table.name, error.problems[0].message) from None
        self._remarks |= dict.fromkeys(map(str, findings.remarks()))
        read, reasons = [], []
        for sheet in sheets:
            try:
                if sheet.hidden:
                    raise ValueError("It is hidden.")
                read += list(self._sheet_rows(sheet, f"Sheet {quoted(sheet.name)}: " * (len(sheets) > 1)))
            except InputError as error:
                raise InputError.at(self._table.name, error.problems[0].message) from None
            except ValueError as error:
                reasons.append(str(error))
                self._remarks[f"Sheet {quoted(sheet.name)} was left out. {error}"] = None
        if reasons and len(reasons) == len(sheets):
            raise InputError.at(self._table.name, reasons[0])
        return self._checked(read)

    def _sheet_rows(self, sheet: Sheet, where: str) -> Iterator[Given]:
        start, headings, matches = self._headings(sheet)
        units = {name: match.unit for name, match in matches.items()}
        numeric = [each for each in self._table.columns if each.type in NUMBERS and each.name in matches]
        body: list[tuple[int, dict[str, str]]] = []
        for number, cells in sheet.rows():
            if number <= start or cells == headings:
                continue
            row = {name: "".join(cells[match.column : match.column + 1]) for name, match in matches.items()}
            marked = {each.name: row[each.name].strip("()[]") for each in numeric if row[each.name]}
            if not body and marked and all(map(unit_key, marked.values())):
                units |= marked
            elif reason := _reason_to_leave_out(
                cells,
                has_numbers=any(map(split_amount, marked.values())),
                is_whole=all(row[each.name] for each in self._table.columns if each.required),
            ):
                self._remarks[f"{where}Row {number} was left out as {reason}."] = None
            elif any(cells[len(headings) :]) and sheet.delimiter:
                self._refuse(
                    f"This row has more cells than there are headings. Put quotes round any number or text "
                    f"that holds a {quoted(sheet.delimiter)}.",
                    number,
                )
            else:
                body.append((number, row))

        def cells_of(*columns: Value) -> Iterator[str]:
            return (row[column.name] for _, row in body for column in columns)

        amounts = {
            column.name: Amounts(
                (partial(cells_of, column), partial(cells_of, *numeric)),
                mark=self._mark,
                country=self._country,
                expect_point=sheet.delimiter != ";",
            ).read
            for column in numeric
        }
        self._remarks |= dict.fromkeys(where + remark for remark in column_remarks(headings, matches))
        for number, row in body:
            yield self._row(number, row, units, amounts, where)

    def _headings(self, sheet: Sheet) -> tuple[int, Cells, dict[str, Match]]:
        """The first row that names every required column. Raises ValueError."""
        rows = list(islice(sheet.rows(), _DEEPEST_HEADING))
        required = [column.name for column in self._table.columns if column.required]
        nearest, most = required, (0, 0)
        for (number, cells), (_, below) in zip(rows, [*rows[1:], (0, [])], strict=False):
            if sum(map(bool, cells)) < 2:
                continue
            matches = match_columns(self._table.columns, cells, below)
            if not (missing := [name for name in required if name not in matches]):
                return number, cells, matches
            if (len(matches), -number) > most:
                nearest, most = missing, (len(matches), -number)
        raise ValueError(
            f"No column is headed {' or '.join(nearest)}. The table needs {', '.join(required)}."
        )

    def _row(
        self,
        number: int,
        cells: Mapping[str, str],
        units: Mapping[str, str],
        amounts: Mapping[str, Callable[[str], Amount]],
        where: str = "",
    ) -> Given:
        row = Given({}, number)
        for column in self._table.columns:
            name = column.name
            try:
                if text := cells.get(name) or column.default:
                    row.values[name], assumed = read_value(
                        column,
                        text,
                        country=self._country,
                        unit=units.get(name, ""),
                        amount=amounts.get(name),
                    )
                    self._remarks |= {assumed: None} if assumed else {}
                elif column.required:
                    raise ValueError(f"This cannot be blank. {column.help}".strip())
            except ValueError as error:
                remedy = " Give the decimal mark, or the country." * (
                    getattr(error, "remedy", "") == "decimal"
                )
                self._refuse(f"{where}{name}: {error}{remedy}", number)
        return row

    def _refuse(self, message: str, row: int) -> None:
        self._problems.append(Problem(self._table.name, message, row))

    def _checked(self, rows: list[Given]) -> list[Given]:
        if self._problems:
            raise InputError(sorted(self._problems, key=lambda problem: problem.row or 0)[:_MOST_PROBLEMS])
        if not rows:
            raise InputError.at(self._table.name, "This table has no rows.")
        return rows


def _reason_to_leave_out(cells: Cells, *, has_numbers: bool, is_whole: bool) -> str:
    first = next(cell for cell in cells if cell)
    # A place's name may begin with the word, but then its row lacks nothing.
    if _TOTAL.fullmatch(first) or (not is_whole and _TOTAL.fullmatch(first.split()[0])):
        return "a total"
    return "a remark" if not has_numbers and (len(cells) == 1 or _FOOTNOTE.match(first)) else ""
