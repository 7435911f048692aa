from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from ghgtracker.web.guards import in_project, signed_in
from ghgtracker.web.site.repeating import MOST_ROWS, day_to_repeat, same_again
from ghgtracker.web.summaries import summarise
from ledger.amending import void_entry
from ledger.calc.kinds import KINDS
from ledger.calc.problems import InputError
from ledger.due import due_meters
from ledger.factors.library import project_book
from ledger.models import Entry
from projects.access import Access, projects_of
from projects.models import Role, User

UNDO_REASON = "Undone straight after saving"
_MOST_LISTED = 30
_LAST_PROJECT = "last_project"


@in_project(Role.SITE)
def today(request: HttpRequest, by: Access) -> HttpResponse:
    project, book = by.project, project_book(by.project)
    if request.session.get(_LAST_PROJECT) != project.code:
        request.session[_LAST_PROJECT] = project.code
    day = project.today(timezone.now())
    standing = Entry.objects.filter(project=project).standing().select_related("asset")
    logged = summarise(project, standing.filter(date=day).order_by("-position")[: _MOST_LISTED + 1])
    saved = summarise(project, standing.filter(position__in=_positions(request.GET), author=by.user))
    kinds = [
        kind
        for kind in KINDS.values()
        if book.items(kind.groups[:1]) or (kind.cumulative and book.items(kind.groups))
    ]
    context = {
        "day": day,
        "daily_kinds": [kind for kind in kinds if kind.daily],
        "other_kinds": [kind for kind in kinds if not kind.daily],
        "due": due_meters(project, day),
        "logged": [(summary, same_again(project, summary.entry)) for summary in logged[:_MOST_LISTED]],
        "has_more": len(logged) > _MOST_LISTED,
        "saved": saved,
        "saved_kg": sum(summary.kg or 0 for summary in saved),
        "day_to_repeat": day_to_repeat(project, day),
    }
    return render(request, "site/today.html", context)


@in_project(Role.SITE, to_post=Role.SITE)
@require_POST
def undo(request: HttpRequest, by: Access) -> HttpResponse:
    try:
        with transaction.atomic():
            for position in _positions(request.POST):
                # With a key, a second tap on Undo is a retry and not a conflict.
                key = f"undo-{position}"
                void_entry(by=by, position=position, reason=UNDO_REASON, now=timezone.now(), key=key)
        messages.success(request, "Undone. It no longer counts.")
    except InputError as error:
        messages.error(request, error.problems[0].message)
    return redirect("today", by.project.code)


@signed_in
def start(request: HttpRequest, user: User) -> HttpResponse:
    """Where the installed app opens: the Today page that was last used."""
    projects = (
        projects_of(user)
        if user.is_admin
        else projects_of(user).filter(pk__in=user.memberships.exclude(role=Role.VIEWER).values("project"))
    )
    project = projects.filter(code=request.session.get(_LAST_PROJECT)).first()
    return redirect("today", project.code) if project else redirect("home")


def _positions(data: QueryDict) -> list[int]:
    return [int(text) for text in data.getlist("saved")[:MOST_ROWS] if text.isdecimal() and len(text) < 10]
