"""Bringing people into a project by their email address."""

import logging
from datetime import datetime
from typing import NamedTuple

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from projects.access import Access
from projects.members import set_role
from projects.models import Role, User

logger = logging.getLogger(__name__)


class Invited(NamedTuple):
    user: User
    emailed: bool


def add_member(*, by: Access, email: str, role: str, now: datetime) -> Invited:
    """Someone new gets an account with no password, and a link to choose one. Raises ValidationError."""
    by.require(Role.MANAGER)
    email = email.strip().lower()
    try:
        User._meta.get_field("email").clean(email, None)
    except ValidationError:
        raise ValidationError({"email": "Give an email address, such as name@example.org."}) from None
    with transaction.atomic():
        user, _ = User.objects.get_or_create(email=email, defaults={"password": make_password(None)})
        if not user.is_active:
            raise ValidationError({"email": "This account is closed. An admin can open it again."})
        set_role(by=by, user=user, role=role, now=now)
    return Invited(user, send_invitation(by=by, user=user))


def send_invitation(*, by: Access, user: User) -> bool:
    """Whether the mail server took it. The role stands either way."""
    project = " ".join(by.project.name.split())
    if user.has_usable_password():
        action = f"Open it here:\n\n{settings.BASE_URL}{reverse('project', args=[by.project.code])}"
    else:
        days = settings.PASSWORD_RESET_TIMEOUT // (24 * 60 * 60)
        action = (
            f"Choose a password to start. This link works once, within {days} days:\n\n{password_link(user)}"
        )
    body = f"{by.user or 'An admin'} has added you to the carbon ledger of {project}.\n\n{action}\n"
    try:
        send_mail(f"You have been added to {project}", body, None, [user.email])
    except (OSError, ValueError) as error:
        logger.warning("An invitation could not be sent: %s", type(error).__name__)
        return False
    return True


def password_link(user: User) -> str:
    """Whoever holds this link can take the account, so show it to admins only."""
    parts = [urlsafe_base64_encode(str(user.pk).encode()), default_token_generator.make_token(user)]
    return settings.BASE_URL + reverse("choose-password", args=parts)
