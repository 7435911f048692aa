import calendar
import re
from decimal import Decimal
from typing import Any

from babel.core import get_global
from django import forms

from ghgtracker.web.forms import DayInput, NumberField
from ledger.calc.units import convert
from ledger.factors.library import project_book, set_keys
from projects.members import recipient_emails
from projects.models import Project
from projects.places import countries, timezones


class ListField(forms.CharField):
    """Words typed with commas, semicolons or spaces between them."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return re.findall(r"[^\s,;]+", super().clean(value))


def _as_modelled(*names: str) -> dict[str, forms.Field]:
    fields = forms.fields_for_model(Project, names, widgets={"start_date": DayInput, "end_date": DayInput})
    return {name: fields[name] for name in names}


def _place_fields() -> dict[str, forms.Field]:
    return {
        "country": forms.ChoiceField(choices=[("", "Choose…"), *countries().items()], required=False),
        "timezone": forms.ChoiceField(
            label="Time zone", choices=[(name, name.replace("_", " ")) for name in sorted(timezones())]
        ),
    }


def _recipients_field() -> ListField:
    return ListField(
        label="Email the monthly report to",
        required=False,
        help_text="Addresses with commas between. They need no account.",
    )


class NewProjectForm(forms.Form):
    """Only what cannot be guessed. The country chooses factor sets and units, which settings can change."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(_as_modelled("name", "code") | _place_fields())
        self.fields["report_recipients"] = _recipients_field()
        self.fields["code"].required = False
        self.fields[
            "code"
        ].help_text = "For addresses and file names; it cannot change. Blank makes one from the name."
        self.fields["country"].required = True
        self.fields["country"].help_text = "It chooses the emission factors and units."
        self.fields["timezone"].initial = "UTC"

    @staticmethod
    def country_by_zone() -> dict[str, str]:
        """Lets the page suggest the country from the browser's own time zone."""
        return dict(get_global("zone_territories"))


class SettingsForm(forms.Form):
    SECTIONS = {
        "The project": ("name", "client_name", "country", "timezone", "units"),
        "Programme and size": (
            *("start_date", "end_date", "floor_area_m2", "contract_value", "currency"),
            *("working_days", "send_reminders"),
        ),
        "Reports": ("report_recipients", "report_day", "report_view", "control_approach"),
        "Emission factors": ("factor_sets", "grid", "factor_year", "gwp"),
    }

    def __init__(self, data: Any, project: Project) -> None:
        names = [name for section in self.SECTIONS.values() for name in section]
        initial = {name: getattr(project, name) for name in names if name != "report_recipients"}
        self.area_unit = "ft2" if project.units == Project.Units.US else "m2"
        if project.floor_area_m2:
            initial["floor_area_m2"] = round(convert(project.floor_area_m2, "m2", self.area_unit), 2)
        super().__init__(data, initial=initial | {"report_recipients": recipient_emails(project)})
        special = _place_fields() | self._own_fields(project)
        self.fields.update(_as_modelled(*(name for name in names if name not in special)) | special)
        self.fields["send_reminders"].label = "Send reminders"

    def _own_fields(self, project: Project) -> dict[str, forms.Field]:
        grids = {item.key: item.name for item in project_book(project).regions()}
        if project.grid:
            grids.setdefault(project.grid, project.grid)
        return {
            "report_recipients": _recipients_field(),
            "floor_area_m2": NumberField(
                label=f"Floor area ({'ft²' if self.area_unit == 'ft2' else 'm²'})",
                required=False,
                max_value=Decimal(10**11),
            ),
            "contract_value": NumberField(required=False),
            "working_days": forms.TypedMultipleChoiceField(
                choices=list(enumerate(calendar.day_abbr)),
                coerce=int,
                required=False,
                widget=forms.CheckboxSelectMultiple,
            ),
            "factor_sets": ListField(
                help_text=f"In order: the first with an item prices it. There are {', '.join(set_keys())}."
            ),
            "grid": forms.ChoiceField(
                label="Grid region",
                choices=[("", "The country’s"), *sorted(grids.items(), key=lambda pair: pair[1])],
                required=False,
            ),
        }

    def sections(self) -> dict[str, list[forms.BoundField]]:
        return {title: [self[name] for name in names] for title, names in self.SECTIONS.items()}

    def changes(self) -> dict[str, Any]:
        changes = {name: value for name, value in self.cleaned_data.items() if value != self.initial[name]}
        if changes.get("floor_area_m2"):
            changes["floor_area_m2"] = round(convert(changes["floor_area_m2"], self.area_unit, "m2"), 2)
        if "currency" in changes:
            changes["currency"] = changes["currency"].upper()
        return changes
