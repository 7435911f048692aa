from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed

from projects.models import User
from projects.tokens import token_digest, user_for_token


class TokenAuthentication(authentication.TokenAuthentication):
    """Reads the header as DRF does, and looks the token up by its hash, which becomes `request.auth`."""

    def authenticate_credentials(self, key: str) -> tuple[User, str]:
        user = user_for_token(key)
        if user is None:
            raise AuthenticationFailed(
                "This token is unknown or revoked. Make a new one on your account page."
            )
        return user, token_digest(key)
