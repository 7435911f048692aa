"""The form of an estimator, made from its declaration. Running the estimator does all of the checking."""

import base64
from collections.abc import Collection, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from django import forms
from django.core.files.uploadedfile import UploadedFile

from ghgtracker.web.forms import DayInput, NumberInput
from ghgtracker.web.site.offers import Choices
from ghgtracker.web.site.widgets import Select
from ledger.calc.book import FactorBook, Item
from ledger.calc.estimates.declaring import Estimator, Input, Pairs, Rows, Section, Value
from ledger.calc.factors import GROUPS
from ledger.calc.problems import InputError
from ledger.calc.units import label
from ledger.files.amounts import split_amount
from ledger.planning.running import LARGEST_SENT_BYTES, TOO_LARGE

# A file this small goes back in the page, so that changing one input does not mean choosing it again.
_LARGEST_KEPT_BYTES = 400_000
_MOST_PAIRS = 20
_MOST_PROBLEMS = 20
_CARRIED = ("vehicle", "material", "consumable", "ppe", "waste")
_METRIC = {"ft": "m", "mi": "km", "ft2": "m2", "ft3": "m3", "short_ton": "t"}
_TO_LABELS = {"item": "For", "vehicle": "Carried by", "distance": "New distance, km"}


class Part(NamedTuple):
    """One input as it is shown: `shape` says how its fields are laid out."""

    shape: str
    input: Input
    fields: list[Any]


class EstimatorForm(forms.Form):
    def __init__(
        self,
        sections: Sequence[Section],
        data: Mapping[str, Any] | None,
        files: Mapping[str, UploadedFile],
        *,
        is_metric: bool = False,
    ) -> None:
        super().__init__(None if data is None else dict(data.items()))
        self.sections, self.units = sections, _METRIC if is_metric else {}
        self.inputs = {each.name: each for section in sections for each in section.inputs}
        self.uploads: dict[str, bytes] = {}
        self.pair_counts: dict[str, int] = {}
        for each in self.inputs.values():
            if isinstance(each, Rows):
                self._add_table(each, files.get(f"{each.name}-upload"))
            elif isinstance(each, Pairs):
                self._add_pairs(each)
            else:
                self._add_value(each)

    def raw(self) -> dict[str, object]:
        """As the estimator takes it. Raises InputError."""
        raw: dict[str, object] = {name: self.data.get(name, "") for name in self.inputs}
        for name, each in self.inputs.items():
            if isinstance(each, Value) and each.unit in self.units:
                digits, unit = split_amount(str(raw[name]).strip()) or ("", "")
                if digits and not unit:
                    raw[name] = f"{digits} {self.units[each.unit]}"
        for name, content in self.uploads.items():
            if len(content) > LARGEST_SENT_BYTES:
                raise InputError.at(name, TOO_LARGE)
            raw[name] = content
        for name in self.pair_counts:
            raw[name] = [f"{old}={new}" for old, new in self._pairs(name) if old or new]
        return raw

    def refuse(self, error: InputError) -> None:
        for name, message, row in error.problems[:_MOST_PROBLEMS]:
            field = f"{name}-0-from" if name in self.pair_counts else name
            self.add_error(
                field if field in self.fields else None, f"Row {row}, {message}" if row else message
            )

    def offer(self, book: FactorBook, in_use: Collection[str] | None) -> None:
        """What may be changed is what is `in_use`, or anything while that is not known."""
        items = book.items(GROUPS)
        used = [item for item in items if in_use is None or item.key in in_use]
        for name, count in self.pair_counts.items():
            olds = used if name == "swap" else [item for item in used if item.group in _CARRIED]
            groups = {item.group for item in used} if name == "swap" else {"vehicle"}
            offers = {
                "from": _grouped(olds),
                "to": _grouped([item for item in items if item.group in groups]),
            }
            for field in (f"{name}-{at}-{end}" for at in range(count) for end in offers):
                if isinstance(select := self.fields[field].widget, Select):
                    select.choices = [("", "None"), *offers[field.rpartition("-")[2]]]
                    select.offer(self.data.get(field, ""))

    def layout(self) -> list[dict[str, Any]]:
        """Each section with its parts. A folded one opens once it holds something."""
        return [
            {
                "title": section.title,
                "folded": section.folded,
                "is_open": any(self._holds_something(each) for each in section.inputs),
                "parts": [self._part(each) for each in section.inputs],
            }
            for section in self.sections
        ]

    def _holds_something(self, each: Input) -> bool:
        if isinstance(each, Pairs):
            return any(any(pair) for pair in self._pairs(each.name))
        usual = ("", each.default) if isinstance(each, Value) else ("",)
        return (
            each.name in self.uploads or each.name in self.errors or self.data.get(each.name, "") not in usual
        )

    def _part(self, each: Input) -> Part:
        name = each.name
        if isinstance(each, Pairs):
            rows = [
                [self[f"{name}-{at}-{end}"] for end in ("from", "to")] for at in range(self.pair_counts[name])
            ]
            return Part("pairs", each, rows)
        if isinstance(each, Rows):
            names = (name, f"{name}-upload", f"{name}-kept")
            return Part("table", each, [self[field] for field in names if field in self.fields])
        return Part("value", each, [self[name]])

    def _add(
        self, name: str, said: str, widget: forms.Widget, help_text: str = "", initial: str = ""
    ) -> None:
        self.fields[name] = forms.CharField(
            label=said, required=False, widget=widget, help_text=help_text, initial=initial
        )

    def _add_value(self, value: Value) -> None:
        widgets = {
            "choice": Select([*([] if value.default else [("", "Not given")]), *value.choices.items()]),
            "yes-no": Select([("", "No"), ("yes", "Yes")]),
            "day": DayInput(),
            "text": forms.TextInput(),
        }
        widget = widgets.get(value.type) or NumberInput()
        widget.attrs["required"] = value.required
        if self.is_bound:
            self.data.setdefault(value.name, value.default)  # type: ignore[attr-defined]
        said = (
            f"{value.label}, {label(self.units.get(value.unit, value.unit))}" if value.unit else value.label
        )
        self._add(value.name, said, widget, value.help, value.default)

    def _add_table(self, table: Rows, upload: UploadedFile | None) -> None:
        name, data = table.name, self.data
        heading = ",".join(column.name for column in table.columns[:6]) or "item,quantity,unit"
        area = forms.Textarea({"rows": 4, "spellcheck": "false", "placeholder": heading})
        self._add(name, table.label, area, f"{table.help} {table.layout} Paste rows with their headings.")
        self._add(f"{name}-upload", f"{table.label}: or choose a file", forms.FileInput())
        kept_name, _, kept = data.get(f"{name}-kept", "").rpartition("|")
        if upload:
            kept_name, self.uploads[name] = upload.name, upload.read(LARGEST_SENT_BYTES + 1)
            data[name] = ""  # type: ignore[index]
        elif kept and not data.get(name, "").strip():
            self.uploads[name] = _decoded(kept)
        if 0 < len(self.uploads.get(name, b"")) <= _LARGEST_KEPT_BYTES:
            value = f"{kept_name}|{base64.b64encode(self.uploads[name]).decode()}"
            self._add(f"{name}-kept", f"Keep using {kept_name}", _Kept(value))

    def _add_pairs(self, pairs: Pairs) -> None:
        filled = [at for at, pair in enumerate(self._pairs(pairs.name), 1) if any(pair)]
        self.pair_counts[pairs.name] = count = min(max(filled, default=0) + 1, _MOST_PAIRS)
        for at in range(count):
            new = NumberInput() if pairs.to == "distance" else Select([])
            self._add(
                f"{pairs.name}-{at}-from", "Swap" if pairs.to == "item" else "Item or vehicle", Select([])
            )
            self._add(f"{pairs.name}-{at}-to", _TO_LABELS[pairs.to], new)

    def _pairs(self, name: str) -> list[tuple[str, str]]:
        return [
            (self.data.get(f"{name}-{at}-from", ""), self.data.get(f"{name}-{at}-to", ""))
            for at in range(_MOST_PAIRS)
        ]


def example_data(estimator: Estimator, *, is_metric: bool) -> dict[str, object]:
    data: dict[str, object] = {}
    for name, value in estimator.example.items():
        each = estimator.inputs[name]
        if isinstance(value, Mapping):
            for at, (old, new) in enumerate(value.items()):
                data |= {f"{name}-{at}-from": old, f"{name}-{at}-to": new}
        elif is_metric and isinstance(each, Value) and each.unit in _METRIC:
            data[name] = f"{value} {label(each.unit)}"
        else:
            data[name] = value
    return data


class _Kept(forms.CheckboxInput):
    def __init__(self, value: str) -> None:
        super().__init__({"value": value}, check_test=lambda _: True)


def _decoded(text: str) -> bytes:
    try:
        return base64.b64decode(text)
    except ValueError:
        return b""


def _grouped(items: Sequence[Item]) -> Choices:
    ordered = sorted(items, key=lambda item: (list(GROUPS).index(item.group), item.name.casefold()))
    return [
        ("PPE" if group == "ppe" else group.capitalize(), [(item.key, item.name) for item in members])
        for group, members in groupby(ordered, key=lambda item: item.group)
    ]
