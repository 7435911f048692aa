from functools import partial

from django.contrib import messages
from django.core.exceptions import BadRequest, ValidationError
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from ghgtracker.web.guards import admin_only
from projects.invitations import password_link
from projects.models import Change, User
from projects.people import set_admin, set_open

_CHANGES = {
    "make-admin": partial(set_admin, is_admin=True),
    "end-admin": partial(set_admin, is_admin=False),
    "open": partial(set_open, is_open=True),
    "close": partial(set_open, is_open=False),
}


@admin_only
def people(request: HttpRequest, user: User) -> HttpResponse:
    context = {
        "people": User.objects.annotate(projects=Count("memberships")).order_by("-is_active", "email"),
        "changes": Change.objects.filter(project=None).select_related("actor")[:50],
    }
    return render(request, "accounts/people.html", context)


@admin_only
@require_POST
def change_person(request: HttpRequest, user: User, pk: int) -> HttpResponse:
    person, action = get_object_or_404(User, pk=pk), request.POST.get("action", "")
    if action == "link":
        link = password_link(person)
        return render(request, "accounts/password_link.html", {"person": person, "link": link})
    if action not in _CHANGES:
        raise BadRequest
    try:
        _CHANGES[action](actor=user, user=person, now=timezone.now())
        messages.success(request, f"The account of {person.email} is changed.")
    except ValidationError as error:
        messages.error(request, error.messages[0])
    return redirect("people")
