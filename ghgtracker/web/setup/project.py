from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.text import slugify

from ghgtracker.web.forms import posted, problems_on
from ghgtracker.web.guards import admin_only, in_project
from ghgtracker.web.setup.project_forms import NewProjectForm, SettingsForm
from ledger.project_setup import change_project, create_project
from projects.access import Access
from projects.models import Role, User

_PRICING = {"factor_sets", "factor_year", "gwp", "grid", "country"}


@admin_only
def new_project(request: HttpRequest, user: User) -> HttpResponse:
    form = NewProjectForm(posted(request))
    if form.is_valid():
        settings = form.cleaned_data
        settings["code"] = settings["code"] or slugify(settings["name"])[:40].strip("-")
        with problems_on(form):
            return redirect("project", create_project(user=user, settings=settings, now=timezone.now()).code)
    return render(request, "setup/new_project.html", {"form": form})


@in_project(Role.MANAGER)
def project_settings(request: HttpRequest, by: Access) -> HttpResponse:
    form = SettingsForm(posted(request), by.project)
    if form.is_valid():
        with problems_on(form):
            changes = form.changes()
            change_project(by=by, settings=changes, now=timezone.now())
            said = (
                " Past entries keep their factors until you restate them." if _PRICING & set(changes) else ""
            )
            messages.success(request, f"The settings are saved.{said}")
            return redirect("project-settings", by.project.code)
    return render(request, "setup/settings.html", {"form": form})


@in_project(Role.MANAGER)
def change_log(request: HttpRequest, by: Access) -> HttpResponse:
    changes = Paginator(by.project.changes.select_related("actor"), 100).get_page(request.GET.get("page"))
    return render(request, "setup/changes.html", {"changes": changes})
