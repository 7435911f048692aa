"""DATABASE_URL, with the tests' own server standing for a company's."""

import socket

import psycopg
import pytest

from tests.support.stack import Product

WHO_AM_I = """
from django.db import connection
from ghgtracker.cli.database import database
with database() as opened, connection.cursor() as cursor:
    cursor.execute("SELECT session_user, count(*) FROM projects_user")
    print(cursor.fetchone()[0], opened.warning)
"""


def test_the_service_gets_a_limited_role_where_the_server_allows_it(postgres, tmp_path):
    def connect(password):
        url = f"postgres://contractor:{password}@/carbon?host={postgres.sockets}"
        done = Product(tmp_path / "data", environment={"DATABASE_URL": url}).run(
            "shell", "-v0", "-c", WHO_AM_I
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    with psycopg.connect(postgres.url(), autocommit=True) as server:
        server.execute("CREATE ROLE contractor LOGIN PASSWORD 'p@ss/word'")
        server.execute("CREATE DATABASE carbon OWNER contractor")
        assert connect("p%40ss%2Fword").startswith("contractor The service connects as the owner")

        server.execute("ALTER ROLE contractor CREATEROLE")
        assert connect("p%40ss%2Fword") == "ghgtracker_service_carbon None\n"

        server.execute("ALTER ROLE contractor PASSWORD 'changed'")
        assert connect("changed") == "ghgtracker_service_carbon None\n"
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    "url", ["postgres://site:hunter2@127.0.0.1:{port}/carbon", "mysql://site:hunter2@/x"]
)
def test_an_unusable_database_gets_a_sentence_without_the_password(tmp_path, url):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        environment = {"DATABASE_URL": url.format(port=deaf.getsockname()[1])}
        done = Product(tmp_path, environment=environment).run("migrate")
    assert done.returncode == 1
    assert len(done.stderr.splitlines()) == 1
    assert "DATABASE_URL" in done.stderr
    assert "hunter2" not in done.stderr
