from rest_framework.test import APIClient

from projects.tokens import issue_token


def client_for(user):
    client = APIClient()
    client.credentials(HTTP_AUTHORIZATION=f"Token {issue_token(user=user, name='tests')}")
    return client
