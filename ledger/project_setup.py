"""Opening a project and changing its settings, which must agree with the factor library."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from ledger.calc.book import NoFactorError
from ledger.calc.problems import InputError
from ledger.chain import GENESIS
from ledger.factors.library import project_book, set_keys, suggested_sets
from ledger.factors.shipped import check_set_keys
from ledger.models import Head
from projects.access import Access, require_admin
from projects.members import log_change, set_recipients
from projects.models import Project, Role, User
from projects.places import country_code


def create_project(*, user: User | None, settings: Mapping[str, Any], now: datetime) -> Project:
    """`settings` are the model's fields, and `report_recipients`. Raises ValidationError."""
    require_admin(user)
    project = Project(created_at=now)
    country = country_code(settings.get("country") or "")
    defaults = {"units": Project.Units.US if country == "US" else Project.Units.METRIC}
    _assign(
        project,
        {**defaults, **settings, "factor_sets": settings.get("factor_sets") or suggested_sets(country)},
    )
    by = Access(project, user, Role.MANAGER)
    taken = ValidationError({"code": "This code is taken. Choose another."})
    if Project.objects.filter(code__iexact=project.code).exists():
        raise taken
    try:
        with transaction.atomic():
            project.save()
            Head.objects.create(project=project, hash=GENESIS)
            log_change(by=by, subject="project", before=None, after=project.code, now=now)
            set_recipients(by=by, emails=settings.get("report_recipients") or (), now=now)
    except IntegrityError:
        raise taken from None
    return project


@transaction.atomic
def change_project(*, by: Access, settings: Mapping[str, Any], now: datetime) -> Project:
    """No past figure moves: new factors reach old entries only through a restatement."""
    by.require(Role.MANAGER)
    project = Project.objects.select_for_update(no_key=True).get(pk=by.project.pk)
    if settings.get("code", project.code) != project.code:
        raise ValidationError({"code": "A project's code is part of its hashes, so it cannot change."})
    before = {name: getattr(project, name) for name in settings if name != "report_recipients"}
    _assign(project, settings)
    project.save()
    for name, value in before.items():
        log_change(by=by, subject=name, before=value, after=getattr(project, name), now=now)
    if "report_recipients" in settings:
        set_recipients(by=by, emails=settings["report_recipients"] or (), now=now)
    return project


def _assign(project: Project, settings: Mapping[str, Any]) -> None:
    for name, value in settings.items():
        if name != "report_recipients":
            setattr(project, name, value)
    project.country = country_code(project.country or "")
    project.factor_sets = list(dict.fromkeys(project.factor_sets))
    project.full_clean(validate_unique=False)
    try:
        check_set_keys(project.factor_sets, set_keys())
        if project.grid:
            project.grid = project_book(project).find(project.grid, ("electricity",)).key
    except InputError as error:
        raise ValidationError({"factor_sets": error.problems[0].message}) from None
    except NoFactorError as error:
        raise ValidationError({"grid": str(error)}) from None
