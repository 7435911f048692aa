"""Who is an admin, and whose account is open. Every change is logged."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction

from projects.access import Access, require_admin
from projects.members import set_role
from projects.models import Change, Recipient, Role, User


@transaction.atomic
def set_admin(*, actor: User, user: User, is_admin: bool, now: datetime) -> None:
    _set_flag(actor, user, "is_admin", is_admin, now)


@transaction.atomic
def set_open(*, actor: User, user: User, is_open: bool, now: datetime) -> None:
    """Closing an account ends its roles, tokens and report emails. Its entries keep its name."""
    _set_flag(actor, user, "is_active", is_open, now)
    if not is_open:
        for membership in user.memberships.select_related("project"):
            set_role(by=Access(membership.project, actor, Role.MANAGER), user=user, role=None, now=now)
        Recipient.objects.filter(email=user.email, stopped_at=None).delete()
        user.tokens.all().delete()


def _set_flag(actor: User, user: User, name: str, value: bool, now: datetime) -> None:
    require_admin(actor)
    if actor == user:
        raise ValidationError("Ask another admin to change your own account, so that one is always left.")
    if (before := getattr(user, name)) != value:
        setattr(user, name, value)
        user.save(update_fields=[name])
        Change.objects.create(
            actor=actor, at=now, subject=f"{name} of {user.email}", before=before, after=value
        )
