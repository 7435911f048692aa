"""Answering a logging form: with a page, or for the outbox's script with JSON."""

import re
import uuid
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from ledger.calc.problems import InputError, Problem
from ledger.evidence import LARGEST_BYTES, Attachment
from ledger.recording import Recorded
from ledger.refusals import ConflictError, UnconfirmedError
from projects.access import Access


def attachments_in(request: HttpRequest) -> list[Attachment]:
    # One byte over is enough for the ledger to refuse it.
    return [
        Attachment(file.name or "", file.read(LARGEST_BYTES + 1))
        for file in request.FILES.getlist("evidence")
    ]


def answer(
    request: HttpRequest,
    by: Access,
    *,
    form: forms.Form,
    save: Callable[[], Sequence[Recorded]],
    template: str,
    context: Mapping[str, Any],
) -> HttpResponse:
    """The form carries a hidden `id`, so however often it is sent, it is saved once."""
    page = {**context, "form": form, "key": uuid.uuid4().hex}
    if request.method != "POST":
        return render(request, template, page)
    is_script = request.headers.get("Accept") == "application/json"
    try:
        if request.POST.get("author", "") not in ("", str(by.user and by.user.pk)):
            raise InputError.at("", "Someone else filled this in. Open the form again to log it as your own.")
        saved = urlencode([("saved", recorded.entry.position) for recorded in save()])
        address = f"{reverse('today', args=[by.project.code])}?{saved}"
        return JsonResponse({"outcome": "saved", "next": address}) if is_script else redirect(address)
    except InputError as error:
        problems = [in_form_words(problem, form) for problem in error.problems]
        outcome = "unusual" if isinstance(error, UnconfirmedError) else "refused"
        if isinstance(error, ConflictError):
            outcome = "spent"
            problems = [
                Problem("", "This form was already saved with other values. Save again to log this as well.")
            ]
        else:
            page["key"] = request.POST.get("id") or page["key"]
    if is_script:
        listed = [{"field": problem.field, "message": problem.message} for problem in problems]
        return JsonResponse({"outcome": outcome, "problems": listed}, status=400)
    return render(request, template, page | show_problems(form, problems, as_doubts=outcome == "unusual"))


def show_problems(form: forms.Form, problems: Sequence[Problem], *, as_doubts: bool) -> dict[str, Any]:
    if as_doubts:
        return {"doubts": [problem.message for problem in problems]}
    for problem in problems:
        form.add_error(problem.field or None, problem.message)
    return {"is_refused": True}


def in_form_words(problem: Problem, form: forms.Form) -> Problem:
    """Messages are written for every door, so they name fields by their keys."""
    labels = {name: f"“{field.label}”" for name, field in form.fields.items() if "_" in name}
    message = re.sub(r"\b[a-z]+_[a-z]+\b", lambda word: labels.get(word[0], word[0]), problem.message)
    return Problem(problem.field if problem.field in form.fields else "", message)
