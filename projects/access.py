"""Who may do what in a project. Resolve it once, then pass it on."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404

from projects.models import Project, Role, User
from projects.quick_rows import first_row

_RANK = {role.value: rank for rank, role in enumerate(Role)}
_WITH_ROLE = """, (SELECT role FROM projects_membership WHERE project_id = own.id AND user_id = %s)
    FROM projects_project own WHERE code = %s"""


@dataclass(frozen=True)
class Access:
    project: Project
    user: User | None  # None is the operator at the command line
    role: str

    @classmethod
    def of_operator(cls, project: Project) -> "Access":
        return cls(project, None, Role.MANAGER)

    def allows(self, least: Role) -> bool:
        return _RANK[self.role] >= _RANK[least]

    @property
    def can_log(self) -> bool:
        return self.allows(Role.SITE)

    @property
    def can_manage(self) -> bool:
        return self.allows(Role.MANAGER)

    def require(self, least: Role) -> None:
        if not self.allows(least):
            needed = "a manager" if least == Role.MANAGER else "site staff or a manager"
            raise PermissionDenied(f"Only {needed} of this project can do that.")


def projects_of(user: User) -> QuerySet[Project]:
    return Project.objects.all() if user.is_admin else Project.objects.filter(memberships__user=user)


def access_to(code: str, user: User, least: Role = Role.VIEWER) -> Access:
    """Outsiders get 404, so that they cannot tell which projects exist; members who may not, 403."""
    project, member = (None, ()) if "\0" in code else first_row(Project, _WITH_ROLE, [user.pk, code])
    if project is None or not (user.is_admin or member[0]):
        raise Http404("There is no such project, or you are not a member of it.")
    access = Access(project, user, Role.MANAGER.value if user.is_admin else member[0])
    access.require(least)
    return access


def require_admin(user: User | None) -> None:
    if user is not None and not user.is_admin:
        raise PermissionDenied("Only an admin can do that.")
