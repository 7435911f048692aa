"""Roles in a project and who is sent its reports. Every change is logged."""

from collections.abc import Iterable
from datetime import datetime

from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction

from projects.access import Access
from projects.models import Change, Membership, Project, Recipient, Role, User


def log_change(*, by: Access, subject: str, before: object, after: object, now: datetime) -> None:
    if before != after:
        Change.objects.create(
            project=by.project, actor=by.user, at=now, subject=subject, before=before, after=after
        )


@transaction.atomic
def set_role(*, by: Access, user: User, role: str | None, now: datetime) -> None:
    """A role of None removes the member, which also ends their report emails."""
    by.require(Role.MANAGER)
    if role is not None and role not in Role.values:
        raise ValidationError({"role": f"Use {', '.join(Role.values)}."})
    # Two managers must not each remove the other at once.
    Project.objects.select_for_update(no_key=True).get(pk=by.project.pk)
    members = Membership.objects.filter(project=by.project)
    before = members.filter(user=user).values_list("role", flat=True).first()
    is_last = before == Role.MANAGER and not members.filter(role=Role.MANAGER).exclude(user=user).exists()
    if is_last and role != Role.MANAGER and by.user is not None and not by.user.is_admin:
        raise ValidationError({"role": "A project needs a manager. Make someone else one first."})
    if role is None:
        members.filter(user=user).delete()
        Recipient.objects.filter(project=by.project, email=user.email, stopped_at=None).delete()
    else:
        Membership.objects.update_or_create(project=by.project, user=user, defaults={"role": role})
    log_change(by=by, subject=f"role of {user.email}", before=before, after=role, now=now)


def recipient_emails(project: Project) -> list[str]:
    return list(project.recipients.filter(stopped_at=None).values_list("email", flat=True))


@transaction.atomic
def set_recipients(*, by: Access, emails: Iterable[str], now: datetime) -> None:
    """Someone who asked to stop stays stopped, even if listed again."""
    by.require(Role.MANAGER)
    wanted = sorted({email.strip().lower() for email in emails})
    for email in wanted:
        try:
            validate_email(email)
            if len(email) > 254:
                raise ValidationError("")
        except ValidationError:
            raise ValidationError({"report_recipients": f"{email[:80]!r} is not an email address."}) from None
    before = recipient_emails(by.project)
    by.project.recipients.filter(stopped_at=None).exclude(email__in=wanted).delete()
    Recipient.objects.bulk_create(
        [Recipient(project=by.project, email=e) for e in wanted], ignore_conflicts=True
    )
    log_change(by=by, subject="report recipients", before=before, after=recipient_emails(by.project), now=now)
