"""How a command gets Django, with or without a database."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

import django
from django.conf import settings
from django.db import OperationalError, connections

from ghgtracker.cli import CommandError
from ghgtracker.stack import broker, schema
from ghgtracker.stack.address import last_base_url
from ghgtracker.stack.folder import DataFolder
from ghgtracker.stack.postgres import Postgres

if TYPE_CHECKING:
    from projects.models import Project

SETTINGS = "ghgtracker.settings"


@dataclass(frozen=True)
class Database:
    url: str
    """What Django is connected with, in a form that `psql` and `pg_dump` take too."""
    embedded: Postgres | None = None
    warning: str | None = None
    """Why the connection is the owner's, when a limited role was wanted."""


def setup_django() -> None:
    """Load settings and models. This needs no server and no data folder."""
    if not settings.configured:
        os.environ["DJANGO_SETTINGS_MODULE"] = SETTINGS
    django.setup()


@contextmanager
def database(*, owner: bool = False, migrate: bool = True) -> Iterator[Database]:
    """Connect Django to this installation's database, migrated, as the service's role or as the owner.

    The embedded server is shared with a running `up`, or else started for the length of the block.
    With `migrate=False` the database is left just as it is, and the connection is the owner's.
    """
    setup_django()
    if settings.SETTINGS_MODULE != SETTINGS:
        # Called from a program with settings of its own, such as the tests, which has chosen the database.
        yield Database(url=schema.current_url())
        return

    folder = DataFolder.from_environment()
    with ExitStack() as stack:
        if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            # Unwind, so that a server started here is stopped.
            signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
        embedded = None
        if not (url := os.environ.get("DATABASE_URL")):
            embedded = Postgres(folder)
            stack.enter_context(embedded.running())
            url = embedded.url()
        _fill_in_settings(folder)
        stack.callback(connections.close_all)
        try:
            schema.connect(url)
            warning = None
            if migrate:
                service_url, warning = schema.prepare(url)
                if not owner:
                    url = service_url
                    schema.connect(url)
            yield Database(url=url, embedded=embedded, warning=warning)
        except OperationalError as error:
            place = f"in {folder.path}" if embedded else "at DATABASE_URL"
            reason = str(error).partition("\n")[0]
            raise CommandError(f"The database {place} could not be used: {reason}") from error


def project_named(code: str) -> "Project":
    """For use inside `database()`."""
    from projects.models import Project

    if (project := Project.objects.filter(code=code).first()) is None:
        raise CommandError(f"There is no project {code}.")
    return project


def _fill_in_settings(folder: DataFolder) -> None:
    """Whatever the environment leaves open comes from the data folder, where there is one."""
    if not folder.is_set_up():
        return
    if not os.environ.get("SECRET_KEY"):
        settings.SECRET_KEY = folder.secret_key
    if not os.environ.get("BASE_URL"):
        settings.BASE_URL = last_base_url(folder) or settings.BASE_URL
    if not os.environ.get("REDIS_URL") and broker.is_listening(folder):
        settings.BROKER_URL = broker.url(folder)
