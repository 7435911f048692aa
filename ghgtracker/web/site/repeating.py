"""Logging again what was logged before, always by way of a form to check."""

from datetime import date
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone

from ghgtracker.web.forms import DayInput, NumberInput, posted
from ghgtracker.web.guards import in_project
from ghgtracker.web.site.answering import answer
from ghgtracker.web.summaries import Summary, as_form_text, summarise
from ledger.calc.fields import FIELDS
from ledger.calc.kinds import KINDS
from ledger.calc.problems import InputError
from ledger.calc.units import label
from ledger.models import Entry
from ledger.models.entries import EntryQuerySet
from ledger.recording import Recorded, record_entries
from projects.access import Access
from projects.models import Project, Role

MOST_ROWS = 100
# A register is never the same again, and a bill is not a day's work.
_REPEATABLE = [key for key, kind in KINDS.items() if not kind.cumulative]
_ONCE_ONLY = {"id", "kind", "date", "date_from", "reference", "note"}


def repeated_fields(entry: Entry) -> dict[str, str]:
    """What was typed, but for what belongs to that one day."""
    fields = as_form_text(entry.fields)
    typed = {*entry.typed, "item", "distance_unit"} - _ONCE_ONLY
    values = {name: text for name, text in fields.items() if name in typed & KINDS[entry.kind].uses.keys()}
    return values | ({"asset": entry.asset.name} if entry.asset else {})


def same_again(project: Project, entry: Entry) -> str:
    if entry.kind not in _REPEATABLE or "date_from" in entry.typed:
        return ""
    return f"{reverse('log', args=[project.code, entry.kind])}?{urlencode(repeated_fields(entry))}"


def day_to_repeat(project: Project, today: date) -> date | None:
    """Yesterday, or after a weekend the last day with anything to repeat."""
    earlier = _repeatable(project).filter(date__lt=today).order_by("-date")
    return earlier.values_list("date", flat=True).first()


def _repeatable(project: Project) -> EntryQuerySet:
    entries = Entry.objects.filter(project=project, kind__in=_REPEATABLE).standing()
    return entries.exclude(typed__has_key="date_from")


class Row(NamedTuple):
    summary: Summary
    box: forms.BoundField
    inputs: list[forms.BoundField]


class RepeatForm(forms.Form):
    def __init__(self, data: Any, summaries: list[Summary], *, by: Access, today: date) -> None:
        super().__init__(data)
        self.fields["date"] = forms.CharField(
            label="Log them on", required=False, initial=today, widget=DayInput({"max": today.isoformat()})
        )
        # Others' entries start unticked for someone with their own, since those others may well log theirs.
        own = [summary for summary in summaries if by.user and summary.entry.owner_id == by.user.pk]
        self.rows = [self._row(summary, is_ticked=summary in own or not own) for summary in summaries]

    def _row(self, summary: Summary, *, is_ticked: bool) -> Row:
        entry, fields = summary.entry, repeated_fields(summary.entry)
        uses, prefix = KINDS[entry.kind].uses, f"{entry.origin}-"
        self.fields[f"{prefix}repeat"] = forms.BooleanField(required=False, initial=is_ticked)
        names = [name for name in ("quantity", "distance") if name in fields][:1]
        for name in names:
            unit = fields.get("unit" if name == "quantity" else "distance_unit")
            self.fields[prefix + name] = forms.CharField(
                label=f"{uses[name].label} ({label(unit)})" if unit else uses[name].label,
                required=False,
                initial=fields[name],
                widget=NumberInput(),
            )
        if not uses["reference"].rare:
            names.append("reference")
            self.fields[f"{prefix}reference"] = forms.CharField(label=uses["reference"].label, required=False)
        return Row(summary, self[f"{prefix}repeat"], [self[prefix + name] for name in names])

    def ticked(self) -> dict[int, dict[str, str]]:
        """The entries to log, by the origin of the one that each repeats."""
        entries = {}
        for (entry, *_), box, inputs in self.rows:
            if box.value():
                changed = {field.name.partition("-")[2]: field.value() or "" for field in inputs}
                key = self.data.get("id") and f"{self.data['id']}-{entry.origin}"
                own = {"kind": entry.kind, "date": self.data.get("date", ""), "id": key or ""}
                entries[entry.origin] = repeated_fields(entry) | changed | own
        return entries


@in_project(Role.SITE, to_post=Role.SITE)
def repeat(request: HttpRequest, by: Access) -> HttpResponse:
    now = timezone.now()
    today = by.project.today(now)
    day = _read_day(request.GET.get("day", "")) or day_to_repeat(by.project, today)
    in_order = _repeatable(by.project).select_related("asset").order_by("position")
    entries = list(in_order.filter(date=day)[:MOST_ROWS]) if day else []
    form = RepeatForm(posted(request), summarise(by.project, entries), by=by, today=today)

    def save() -> list[Recorded]:
        ticked = form.ticked()
        if not ticked:
            raise InputError.at("", "Tick at least one entry to log again.")
        if len(ticked) < sum(name.endswith("-repeat") for name in request.POST):
            raise InputError.at("", "One of these has been voided since. Check the list and save again.")
        try:
            ask = "confirmed" not in request.POST
            return record_entries(
                by=by, entries=list(ticked.values()), rows=list(ticked), now=now, ask_if_unusual=ask
            )
        except InputError as error:
            named = [
                p if p.field == "date" else p._replace(field=f"{p.row}-{p.field}") for p in error.problems
            ]
            raise type(error)(dict.fromkeys(problem._replace(row=None) for problem in named)) from None

    return answer(request, by, form=form, save=save, template="site/repeat.html", context={"day": day})


def _read_day(text: str) -> date | None:
    try:
        day, _ = FIELDS["date"].read(text, "")
    except ValueError:
        return None
    return day if isinstance(day, date) else None
