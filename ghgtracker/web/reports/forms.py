from typing import Any

from django import forms

from ghgtracker.web.forms import MonthField
from ledger.calc.months import month_key
from projects.models import Project
from workers.reports.building import whole_job
from workers.reports.figures.period import CLOSE_OUT, Period
from workers.reports.requesting import view_for


class CoverForm(forms.Form):
    """What a report is to cover: a month, several, or the whole job."""

    month = MonthField(required=False)
    to = MonthField(label="Up to", required=False, help_text="Only for a period of several months.")
    view = forms.ChoiceField(choices=[("contractor", "Contractor’s"), ("client", "Client’s")], required=False)
    close_out = forms.BooleanField(required=False)

    def clean(self) -> None:
        if not (self.errors or self.cleaned_data["month"] or self.cleaned_data["close_out"]):
            self.add_error("month", "Choose the month, such as 2026-03.")

    def wanted(self, project: Project) -> tuple[Period, str]:
        """The period and the view. Raises InputError."""
        given = self.cleaned_data
        is_whole = given["close_out"]
        period = (
            whole_job(project) if is_whole else Period.between(given["month"], given["to"] or given["month"])
        )
        return period, view_for(project, period, given["view"])


def cover_fields(period: Period, view: str) -> dict[str, Any]:
    """What a `CoverForm` takes to ask for the same again."""
    if period.kind == CLOSE_OUT:
        return {"close_out": "on"}
    return {"month": month_key(period.first), "to": month_key(period.last), "view": view}


class RecipientForm(forms.Form):
    email = forms.EmailField(label="Add an address", max_length=254, help_text="They need no account.")
