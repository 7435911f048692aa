"""API tokens. A token is shown once and only its hash is kept."""

import hashlib
import secrets

from projects.models import ApiToken, User
from projects.quick_rows import first_row

_OWNER = "FROM projects_user own JOIN projects_apitoken ON user_id = own.id WHERE digest = %s AND is_active"


def issue_token(*, user: User, name: str) -> str:
    token = f"ghg_{secrets.token_hex(24)}"
    ApiToken.objects.create(user=user, name=name, digest=token_digest(token), prefix=token[:10])
    return token


def token_digest(token: str) -> str:
    # A token is 192 random bits, so unlike a password it needs no slow hash.
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def user_for_token(token: str) -> User | None:
    return first_row(User, _OWNER, [token_digest(token)])[0]
