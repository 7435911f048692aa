"""What the frame around every page shows."""

from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from projects.access import Access
from projects.models import Role

TABS_ON_A_PHONE = 4

# URL name, label, icon, and who sees it.
_PROJECT_PAGES = (
    ("today", "Today", "today", Role.SITE),
    ("project", "Dashboard", "chart", Role.VIEWER),
    ("entries", "Entries", "list", Role.VIEWER),
    ("reports", "Reports", "report", Role.VIEWER),
    ("attention", "Needs attention", "alert", Role.MANAGER),
    ("plan", "Plan and budget", "plan", Role.VIEWER),
    ("imports", "Import and export", "sheet", Role.VIEWER),
    ("factors", "Factors", "book", Role.VIEWER),
    ("project-settings", "Settings", "settings", Role.MANAGER),
)
_GENERAL_PAGES = (
    ("portfolio", "Projects", "projects"),
    ("estimators", "Estimators", "plan"),
    ("factor-library", "Factors", "book"),
)


class Link(NamedTuple):
    label: str
    icon: str
    url: str
    is_current: bool = False


def frame(request: HttpRequest) -> dict[str, Any]:
    by: Access | None = vars(request).get("access")
    if by:
        links = [
            Link(label, icon, reverse(name, args=[by.project.code]))
            for name, label, icon, least in _PROJECT_PAGES
            if by.allows(least)
        ]
    else:
        links = [Link(label, icon, reverse(name)) for name, label, icon in _GENERAL_PAGES]
        if getattr(getattr(request, "user", None), "is_admin", False):
            links.append(Link("People", "people", reverse("people")))
    within = [link for link in links if request.path.startswith(link.url)]
    current = max(within, key=lambda link: len(link.url), default=None)
    links = [link._replace(is_current=link is current) for link in links]
    return {
        "by": by,
        "project": by and by.project,
        "tabs": links[:TABS_ON_A_PHONE],
        "more_links": links[TABS_ON_A_PHONE:],
        "mail_folder": settings.MAIL_FOLDER,
    }
