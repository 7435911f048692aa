import uuid

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from ghgtracker.web.forms import posted, problems_on
from ghgtracker.web.guards import in_project
from ghgtracker.web.site.answering import attachments_in, in_form_words, show_problems
from ghgtracker.web.site.entry_form import EntryForm
from ghgtracker.web.site.memory import Memory
from ghgtracker.web.summaries import as_form_text, summarise
from ledger.amending import LONGEST_REASON, attach_evidence, correct_entry, entry_at, may_amend, void_entry
from ledger.calc.kinds import KINDS
from ledger.calc.problems import InputError
from ledger.models import Entry
from ledger.refusals import UnconfirmedError
from projects.access import Access
from projects.models import Role


def _reason_field(label: str) -> forms.CharField:
    return forms.CharField(label=label, max_length=LONGEST_REASON, help_text="An auditor will read this.")


class VoidForm(forms.Form):
    reason = _reason_field("Why should it not count?")


def _amendable(by: Access, position: int) -> Entry:
    entry = entry_at(by.project, position)
    if not may_amend(by, entry):
        raise PermissionDenied("Site staff can change only their own entries. Ask a manager.")
    return entry


@in_project(Role.SITE, to_post=Role.SITE)
def correct(request: HttpRequest, by: Access, position: int) -> HttpResponse:
    old, now = _amendable(by, position), timezone.now()
    if not old.typed:
        return redirect("entry", by.project.code, position)
    values = as_form_text(old.fields) | ({"asset": old.asset.name} if old.asset else {})
    memory = Memory.of(by, KINDS[old.kind])
    form = EntryForm(posted(request), by=by, memory=memory, values=values, today=by.project.today(now))
    form.fields["reason"] = _reason_field("Why is it changing?")
    page = {"form": form, "entry": old, "key": request.POST.get("id") or uuid.uuid4().hex}
    if form.is_valid():
        changes = _changes(old, before=values, after=form.entry_fields())
        try:
            new, _ = correct_entry(
                by=by,
                position=position,
                changes=changes | {"id": page["key"]},
                reason=form.cleaned_data["reason"],
                now=now,
                ask_if_unusual="confirmed" not in request.POST,
            )
            messages.success(request, "Corrected. The earlier version stays in its history.")
            return redirect("entry", by.project.code, new.position)
        except InputError as error:
            problems = [in_form_words(problem, form) for problem in error.problems]
            page |= show_problems(form, problems, as_doubts=isinstance(error, UnconfirmedError))
    return render(request, "entries/correct.html", page)


def _changes(old: Entry, *, before: dict[str, str], after: dict[str, str]) -> dict[str, str]:
    # An unticked box sends nothing, which is no change from "no".
    unticked = {"round_trip": ""} if before.get("round_trip") == "no" else {}
    changes = {name: text for name, text in after.items() if text != (before | unticked).get(name, "")}
    filled_in = (old.resolved.keys() - old.typed.keys()) & after.keys()
    # Typing over one assumption may end the others, yet the form showed them as staying.
    return {name: after[name] for name in filled_in} | changes if filled_in & changes.keys() else changes


@in_project(Role.SITE, to_post=Role.SITE)
def void(request: HttpRequest, by: Access, position: int) -> HttpResponse:
    old, form = _amendable(by, position), VoidForm(posted(request))
    key = request.POST.get("id") or uuid.uuid4().hex
    if form.is_valid():
        with problems_on(form):
            void_entry(
                by=by, position=position, reason=form.cleaned_data["reason"], now=timezone.now(), key=key
            )
            return redirect("entry", by.project.code, position)
    context = {"form": form, "key": key, "summary": summarise(by.project, [old])[0]}
    return render(request, "entries/void.html", context)


@in_project(Role.SITE, to_post=Role.SITE)
@require_POST
def add_evidence(request: HttpRequest, by: Access, position: int) -> HttpResponse:
    try:
        _, is_new = attach_evidence(
            by=by, position=position, attachments=attachments_in(request), now=timezone.now()
        )
        messages.success(request, "The docket is added." if is_new else "There was nothing new to add.")
    except InputError as error:
        messages.error(request, error.problems[0].message)
    return redirect("entry", by.project.code, position)
