"""Who may open a page. Each decorator hands its view the person, or their access to the project."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone
from django.utils.cache import patch_cache_control
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRefresh

from projects.access import Access, access_to, require_admin
from projects.models import Role, User

View = Callable[..., HttpResponseBase]
UserView = Callable[Concatenate[HttpRequest, User, ...], HttpResponseBase]
ProjectView = Callable[Concatenate[HttpRequest, Access, ...], HttpResponseBase]


def signed_in(view: UserView) -> View:
    @wraps(view)
    @require_http_methods(["GET", "HEAD", "POST"])
    def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if not isinstance(request.user, User):
            # htmx would follow a redirect, and put the sign-in page inside the one that is showing.
            if "HX-Request" in request.headers:
                return HttpResponseClientRefresh()
            return redirect_to_login(request.get_full_path())
        response = view(request, request.user, **kwargs)
        if "Cache-Control" not in response:
            patch_cache_control(response, private=True, no_cache=True)
        return response

    return guarded


def admin_only(view: UserView) -> View:
    @signed_in
    @wraps(view)
    def guarded(request: HttpRequest, user: User, /, **kwargs: Any) -> HttpResponseBase:
        require_admin(user)
        return view(request, user, **kwargs)

    return guarded


def in_project(least: Role = Role.VIEWER, *, to_post: Role = Role.MANAGER) -> Callable[[ProjectView], View]:
    """For an address with `<code>`. A POST needs `to_post` as well, so that none is left open by accident."""

    def decorate(view: ProjectView) -> View:
        @signed_in
        @wraps(view)
        def guarded(request: HttpRequest, user: User, /, code: str, **kwargs: Any) -> HttpResponseBase:
            by = access_to(code, user, least)
            vars(request)["access"] = by  # for the frame
            if request.method == "POST":
                by.require(to_post)
            # Templates then show times as on site.
            with timezone.override(by.project.tzinfo):
                return view(request, by, **kwargs)

        return guarded

    return decorate
