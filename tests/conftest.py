import os

import hypothesis
import pytest
from django.db import connection, transaction

from ghgtracker.stack.environment import database_settings
from ghgtracker.stack.folder import DataFolder
from ghgtracker.stack.postgres import Postgres

pytest_plugins = ["tests.support.browser", "tests.support.fixtures", "tests.support.stack"]

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[hypothesis.HealthCheck.too_slow, hypothesis.HealthCheck.function_scoped_fixture],
)
hypothesis.settings.register_profile(
    "thorough", hypothesis.settings.get_profile("seeded"), derandomize=False, max_examples=2000
)
hypothesis.settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    """This test process's own PostgreSQL server, started when a test first needs it."""
    server = Postgres(DataFolder(tmp_path_factory.mktemp("postgres")), durable=False)
    with server.running():
        yield server


@pytest.fixture(scope="session")
def django_db_modify_db_settings(postgres):
    # Threads' connections share this dictionary.
    connection.settings_dict.update(database_settings(postgres.url()), CONN_MAX_AGE=0)

    operations = type(connection.ops)
    flush = operations.execute_sql_flush

    def flush_past_the_guards(self, statements):
        """Tests that commit are cleaned up with TRUNCATE, which append-only tables refuse."""
        with transaction.atomic():
            flush(self, ["SET LOCAL session_replication_role = replica", *statements])

    # On the class, because a browser test's event loop gets a connection of its own.
    operations.execute_sql_flush = flush_past_the_guards


@pytest.fixture(scope="session")
def django_db_keepdb():
    """The whole server is thrown away, so dropping the database first would only cost time."""
    return True
