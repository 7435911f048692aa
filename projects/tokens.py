"""API tokens. A token is shown once and only its hash is kept."""

import hashlib
import secrets

from projects.models import ApiToken, User


def issue_token(*, user: User, name: str) -> str:
    token = f"ghg_{secrets.token_hex(24)}"
    ApiToken.objects.create(user=user, name=name, digest=token_digest(token), prefix=token[:10])
    return token


def token_digest(token: str) -> str:
    # A token is 192 random bits, so unlike a password it needs no slow hash.
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def user_for_token(token: str) -> User | None:
    return next(iter(User.objects.filter(tokens__digest=token_digest(token), is_active=True)), None)
