"""Uploading a file, and saying how to read it."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from ledger.calc.book import FactorBook
from ledger.calc.factors import GROUPS
from ledger.calc.fields import FIELDS
from ledger.calc.kinds import KINDS
from ledger.calc.problems import InputError
from ledger.calc.units import UNITS
from ledger.evidence import Attachment
from ledger.files.items import ALL_GROUPS
from ledger.files.limits import check_size
from ledger.files.options import COLUMN_FIELDS, Options
from ledger.models import Import

LEAVE_OUT = "-"
_OFTEN_SET = ("kind", "item", "unit", "asset", "zone", "operator", "distance_unit")
_LABELS = COLUMN_FIELDS | {"date": "Date, or last day", "date_from": "First day"}


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Spreadsheet or supplier’s file",
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods"}),
    )

    def clean_file(self) -> Attachment:
        upload: UploadedFile = self.cleaned_data["file"]
        try:
            check_size(upload.size or 0)
        except InputError as error:
            raise forms.ValidationError(error.problems[0].message) from None
        return Attachment(upload.name or "", upload.read())


class VoidForm(forms.Form):
    reason = forms.CharField(help_text="An auditor will see this beside each entry.")


def _choice(
    label: str, choices: Any, initial: str = "", *, blank: str, help_text: str = ""
) -> forms.ChoiceField:
    choices = [("", blank), *choices]
    offered = {
        key for value, inner in choices for key in (dict(inner) if isinstance(inner, list) else [value])
    }
    if initial not in offered:  # as given through the API or the command line
        choices.append((initial, initial))
    return forms.ChoiceField(
        label=label, choices=choices, initial=initial, required=False, help_text=help_text
    )


class ReadingForm(forms.Form):
    """Starts as the file was last read. Only what the person changes is kept as an instruction."""

    def __init__(self, data: Any, file: Import, book: FactorBook) -> None:
        super().__init__(data)
        self._before = Options(**file.options or {})
        summary = file.summary
        self._columns = list(
            {
                each["heading"]: each for table in summary.get("tables", ()) for each in table["columns"]
            }.values()
        )
        self._item_columns = [each["heading"] for each in self._columns if each["field"] == "item"]
        self._words = self._before.items | {
            each["word"]: each["suggestion"] for each in summary.get("unknown_items", ())
        }
        self._skips = [(column, value) for column, values in self._before.skip.items() for value in values]
        known = book.items(ALL_GROUPS)
        items = [
            (name.capitalize(), listed)
            for group, name in GROUPS.items()
            if (listed := [(item.key, item.name) for item in known if item.group == group])
        ]
        for number, column in enumerate(self._columns):
            examples = ", ".join(column["examples"])
            self.fields[f"column_{number}"] = _choice(
                column["heading"], _LABELS.items(), column["field"], blank="Not used", help_text=examples
            )
        leave_out = [(LEAVE_OUT, "Not activity: leave these rows out")] if self._item_columns else []
        for number, (word, item) in enumerate(self._words.items()):
            hint = "Suggested. Check it." if item and word not in self._before.items else ""
            self.fields[f"word_{number}"] = _choice(
                word, [*leave_out, *items], item, blank="Choose…", help_text=hint
            )
        self._add_set_fields(items)
        self._add_other_fields(summary.get("sheets", []))

    def _add_set_fields(self, items: list[Any]) -> None:
        lists = {
            "kind": [(key, kind.label) for key, kind in KINDS.items()],
            "item": items,
            "unit": [(key, unit.label) for key, unit in UNITS.items()],
        }
        for name in dict.fromkeys([*_OFTEN_SET, *self._before.set]):
            label, initial = FIELDS[name].label, self._before.set.get(name, "")
            if choices := lists.get(name) or list(FIELDS[name].choices.items()):
                self.fields[f"set_{name}"] = _choice(label, choices, initial, blank="As the file has it")
            else:
                self.fields[f"set_{name}"] = forms.CharField(label=label, initial=initial, required=False)

    def _add_other_fields(self, sheets: list[str]) -> None:
        before, blank = self._before, "Work it out"
        for number, (column, value) in enumerate(self._skips):
            label = f"Leave out rows where {column} is “{value}”"
            self.fields[f"skip_{number}"] = forms.BooleanField(label=label, initial=True, required=False)
        headings = [(each["heading"], each["heading"]) for each in self._columns]
        orders = [("dmy", "3 April 2026"), ("mdy", "March 4, 2026")]
        marks = [("point", "1250: a point marks decimals"), ("comma", "1.25: a comma marks decimals")]
        self.fields.update(
            skip_column=_choice("Leave out rows where", headings, blank="Choose a column…"),
            skip_value=forms.CharField(label="Has the value", required=False, max_length=2000),
            format_date_order=_choice("03/04/2026 means", orders, before.date_order, blank=blank),
            format_decimal=_choice("1,250 means", marks, before.decimal, blank=blank),
            format_encoding=forms.CharField(
                label="Encoding",
                initial=before.encoding,
                required=False,
                help_text="Only if names look garbled. Such as cp1252, cp949 or gbk.",
            ),
        )
        if sheets:
            self.fields["format_sheets"] = forms.MultipleChoiceField(
                label="Read only these sheets",
                choices=[(name, name) for name in sheets],
                initial=before.sheets,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )

    def sections(self) -> Iterator[tuple[str, list[forms.BoundField]]]:
        for prefix, title in (
            ("word_", "What its words mean"),
            ("column_", "What each column holds"),
            ("set_", "The same for every row"),
            ("skip_", "Rows that are not activity"),
            ("format_", "Dates, numbers and sheets"),
        ):
            if fields := [self[name] for name in self.fields if name.startswith(prefix)]:
                yield title, fields

    def options(self) -> Options:
        given = self.cleaned_data
        options = Options(
            set={name[4:]: value for name, value in given.items() if name.startswith("set_") and value},
            sheets=given.get("format_sheets", []),
            date_order=given["format_date_order"],
            decimal=given["format_decimal"],
            encoding=given["format_encoding"],
        )
        self._map_columns(options)
        skips = [skip for number, skip in enumerate(self._skips) if given[f"skip_{number}"]]
        if given["skip_column"]:
            skips.append((given["skip_column"], given["skip_value"]))
        for number, word in enumerate(self._words):
            if (item := given[f"word_{number}"]) == LEAVE_OUT:
                skips += [(column, word) for column in self._item_columns]
            elif item:
                options.items[word] = item
        for column, value in dict.fromkeys(skips):
            options.skip.setdefault(column, []).append(value)
        return options

    def _map_columns(self, options: Options) -> None:
        was = {each["heading"]: each["field"] for each in self._columns}
        now = {heading: self.cleaned_data[f"column_{number}"] for number, heading in enumerate(was)}
        changed = [heading for heading in was if now[heading] != was[heading]]
        options.ignore = [
            each for each in was if not now[each] and (each in changed or each in self._before.ignore)
        ]
        for name in {*self._before.map, *(now[heading] for heading in changed)} - {""}:
            # A column that was just chosen goes before one that still shows the same field.
            if headings := [each for each in dict.fromkeys([*changed, *was]) if now[each] == name]:
                options.map[name] = headings
