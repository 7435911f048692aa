from rest_framework.test import APIClient

from projects.tokens import issue_token


def client_for(user):
    client = APIClient()
    client.credentials(HTTP_AUTHORIZATION=f"Token {issue_token(user=user, name='tests')}")
    return client


def problems(response, status=400):
    """The field and row of each error in a refusal."""
    assert response.status_code == status, response.content
    return [(error["field"], error.get("row")) for error in response.json()["errors"]]
