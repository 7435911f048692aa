import csv
import secrets
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

from django.db import transaction

from ghgtracker.demo import generated
from ledger.project_setup import create_project
from ledger.recording import record_entries
from projects.access import Access
from projects.members import set_role
from projects.models import Project, Role, User

CASES = Path(__file__).parent / "cases"

_WORKED_CASES: list[dict[str, Any]] = [
    {
        "code": "one-peking",
        "name": "One Peking",
        "timezone": "Asia/Hong_Kong",
        "country": "HK",
        "factor_sets": ["hk-2008"],
        "factor_year": 2002,
        "start_date": date(2001, 8, 1),
        "end_date": date(2003, 4, 30),
        "floor_area_m2": 43_210,
        "contract_value": 550_000_000,
        "currency": "HKD",
    },
    {
        "code": "abatement",
        "name": "Office asbestos abatement",
        "timezone": "America/Los_Angeles",
        "country": "US",
        "factor_sets": ["rcp"],
        "report_view": "client",
        "start_date": date(2026, 2, 24),
        "end_date": date(2026, 3, 6),
    },
]


@transaction.atomic
def load_demo(*, now: datetime) -> list[tuple[str, str, str]]:
    """Load what is not yet there, and return each demo account's role, email and new password."""
    manager, manager_password = _account("manager@example.org", "Demo manager")
    worker, worker_password = _account("site@example.org", "Demo site worker")
    people = {Role.MANAGER: manager, Role.SITE: worker}
    for settings in _WORKED_CASES:
        if by := _open(settings, people, now):
            record_entries(by=by, entries=_case_rows(settings["code"]), now=now)
    if by := _open(generated.settings(now), people, now):
        generated.set_up(by, now=now)
    # A project of the user's own that happens to have this code is left alone.
    if project := Project.objects.filter(code=generated.CODE, is_generated=True).first():
        generated.log_until(
            now, manager=Access(project, manager, Role.MANAGER), worker=Access(project, worker, Role.SITE)
        )
    return [("manager", manager.email, manager_password), ("site worker", worker.email, worker_password)]


def _account(email: str, name: str) -> tuple[User, str]:
    """Only a hash is stored, so each start makes a new password to print."""
    user, _ = User.objects.get_or_create(email=email, defaults={"name": name})
    password = secrets.token_hex(6)
    user.set_password(password)
    user.save()
    return user, password


def _open(settings: Mapping[str, Any], people: Mapping[Role, User], now: datetime) -> Access | None:
    """A manager's access to the project if it is new."""
    if Project.objects.filter(code__iexact=settings["code"]).exists():
        return None
    manager = people[Role.MANAGER]
    project = create_project(user=None, settings={**settings, "report_recipients": [manager.email]}, now=now)
    for role, user in people.items():
        set_role(by=Access.of_operator(project), user=user, role=role.value, now=now)
    return Access(project, manager, Role.MANAGER)


def _case_rows(code: str) -> Sequence[Mapping[str, str]]:
    with (CASES / f"{code}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
