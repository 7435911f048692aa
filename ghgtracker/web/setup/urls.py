from django.urls import include, path

from ghgtracker.web.setup import labels, members, project, registers
from projects.models import AssetKind

_settings = [
    path("", project.project_settings, name="project-settings"),
    path("members/", members.members, name="members"),
    path("members/<int:pk>/", members.change_member, name="change-member"),
    path("assets/", registers.assets, name="assets"),
    *(
        path(f"assets/new-{kind}/", registers.asset, {"kind": kind}, f"new-{kind}")
        for kind in AssetKind.values
    ),
    path("assets/<int:pk>/", registers.asset, name="asset"),
    path("labels/", labels.labels, name="labels"),
    path("zones/", registers.zones, name="zones"),
    path("zones/<int:pk>/", registers.zone, name="zone"),
    path("changes/", project.change_log, name="change-log"),
]

urlpatterns = [
    path("new-project/", project.new_project, name="new-project"),
    path("projects/<code>/settings/", include(_settings)),
]
