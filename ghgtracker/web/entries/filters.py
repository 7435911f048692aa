"""The query of the list of entries, to which every figure links."""

from datetime import date
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.urls import reverse

from ghgtracker.web.forms import DayInput, MonthField
from ledger.calc.kinds import KINDS
from ledger.calc.months import month_key
from ledger.calc.scopes import CATEGORIES, SCOPES, SOURCES
from ledger.searching import FLAGS, EntryFilter
from projects.models import Project


def entries_url(project: Project, **query: object) -> str:
    """Months are given as dates. Blanks and the contractor's view are left out."""
    given = {name: month_key(v) if isinstance(v, date) else v for name, v in query.items() if v}
    if given.get("view") == "contractor":
        del given["view"]
    return reverse("entries", args=[project.code]) + (f"?{urlencode(given)}" if given else "")


def _choice(label: str, choices: dict[Any, str], blank: str = "Any") -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", blank), *choices.items()], required=False)


class PeriodForm(forms.Form):
    """Months, zone and view: the filters that totals can answer."""

    def __init__(self, data: Any, project: Project) -> None:
        super().__init__(data)
        self.fields["from"] = MonthField(label="From", required=False)
        self.fields["to"] = MonthField(label="To", required=False)
        if zones := {name: name for name in project.zones.values_list("name", flat=True)}:
            self.fields["zone"] = _choice("Zone", zones, "All zones")
        self.fields["view"] = forms.CharField(
            required=False, widget=forms.Select(choices=[("", "Contractor’s"), ("client", "Client’s")])
        )

    def clean(self) -> None:
        first, last = self.cleaned_data.get("from"), self.cleaned_data.get("to")
        if first and last and first > last:
            self.add_error("from", "The first month must not be after the last.")

    def wanted(self) -> EntryFilter:
        """Whatever could not be read is left out, and shown as an error."""
        self.is_valid()
        given = {name: value for name, value in self.cleaned_data.items() if value}
        return EntryFilter(
            first=given.get("from"),
            last=given.get("to"),
            view="client" if given.get("view") == "client" else "contractor",
            **{name: int(given[name]) for name in ("scope", "category") if name in given},  # type: ignore[arg-type]
            **{name: given[name] for name in _AS_GIVEN if name in given},
        )


_AS_GIVEN = ("source", "zone", "kind", "asset", "day", "batch", "flag", "text")


class FilterForm(PeriodForm):
    def __init__(self, data: Any, project: Project) -> None:
        query = data.dict()
        if month := query.pop("month", None):
            query |= {"from": month, "to": month}
        super().__init__(query, project)
        assets = {name: name for name in project.assets.values_list("name", flat=True)}
        self.fields.update(
            text=forms.CharField(label="Reference, item or note", required=False, max_length=200),
            kind=_choice("Activity", {key: kind.label for key, kind in KINDS.items()}),
            asset=_choice("Asset", assets),
            scope=_choice("Scope", {scope: f"Scope {scope}" for scope in SCOPES}),
            category=_choice(
                "Category", {number: f"{number}. {name}" for number, name in CATEGORIES.items()}
            ),
            source=_choice("Source", SOURCES),
            day=forms.DateField(required=False, widget=DayInput),
            flag=_choice("Only", FLAGS, "All"),
            history=_choice("Voided and corrected", {"yes": "Shown"}, "Hidden"),
            batch=forms.CharField(required=False, widget=forms.HiddenInput),
        )

    def described(self) -> list[str]:
        """The filters in use, in words."""
        wanted, words = self.wanted(), []
        if wanted.first and wanted.first == wanted.last:
            words.append(f"{wanted.first:%B %Y}")
        else:
            words += [
                f"{word} {month:%B %Y}"
                for word, month in (("From", wanted.first), ("To", wanted.last))
                if month
            ]
        for name, value in self.cleaned_data.items():
            if value and name not in ("from", "to"):
                choices = {str(key): said for key, said in getattr(self.fields[name].widget, "choices", ())}
                said = choices.get(value, value)
                words.append(f"{self[name].label}: {said}" if name not in ("scope", "flag") else said)
        return words
