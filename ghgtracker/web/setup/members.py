from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from ghgtracker.web.forms import posted, problems_on
from ghgtracker.web.guards import in_project
from projects.access import Access
from projects.invitations import add_member, send_invitation
from projects.members import set_role
from projects.models import Role, User

_ROLES = [
    (Role.SITE.value, "Site: logs the day’s work"),
    (Role.MANAGER.value, "Manager: does everything"),
    (Role.VIEWER.value, "Viewer: only reads"),
]


class InvitationForm(forms.Form):
    email = forms.EmailField(max_length=254)
    role = forms.ChoiceField(choices=_ROLES)


@in_project(Role.MANAGER)
def members(request: HttpRequest, by: Access) -> HttpResponse:
    form = InvitationForm(posted(request))
    if form.is_valid():
        with problems_on(form):
            user, emailed = add_member(by=by, **form.cleaned_data, now=timezone.now())
            _say_if_emailed(request, user, emailed)
            return redirect("members", by.project.code)
    listed = by.project.memberships.select_related("user").order_by("user__email")
    return render(request, "setup/members.html", {"form": form, "members": listed, "roles": Role.choices})


@in_project(Role.MANAGER)
@require_POST
def change_member(request: HttpRequest, by: Access, pk: int) -> HttpResponse:
    user = get_object_or_404(by.project.memberships.all(), user=pk).user
    if "invite" in request.POST:
        _say_if_emailed(request, user, send_invitation(by=by, user=user))
        return redirect("members", by.project.code)
    role = None if "remove" in request.POST else request.POST.get("role", "")
    try:
        set_role(by=by, user=user, role=role, now=timezone.now())
    except ValidationError as error:
        messages.error(request, error.messages[0])
        return redirect("members", by.project.code)
    outcome = f"now has the role {role}" if role else "is removed, and is sent no more of its reports"
    messages.success(request, f"{user.email} {outcome}.")
    stepped_down = user == by.user and role != Role.MANAGER and not user.is_admin
    return redirect("home") if stepped_down else redirect("members", by.project.code)


def _say_if_emailed(request: HttpRequest, user: User, emailed: bool) -> None:
    if emailed:
        messages.success(request, f"{user.email} is invited.")
    else:
        said = (
            f"{user.email} is a member, but the mail server did not take the invitation. Send it again later."
        )
        messages.warning(request, said)
