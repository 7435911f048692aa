"""Taking the step that an import is waiting for. Its result and its new state commit together."""

import gc
import logging
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import (
    DEFAULT_DB_ALIAS,
    Error,
    InterfaceError,
    OperationalError,
    connection,
    connections,
    transaction,
)
from django.http import Http404

from ledger.calc.problems import InputError
from ledger.files.chunks import Progress
from ledger.files.findings import Finding
from ledger.files.loading import check_file, load_file
from ledger.files.voiding import void_batch
from ledger.models import Import, ImportState
from ledger.models.imports import BUSY_STATES
from projects.access import Access, access_to
from projects.models import Role

logger = logging.getLogger(__name__)

# A file that stops its worker every time, as by using up its memory, must not do so for ever.
MOST_ATTEMPTS = 20
SECONDS_BETWEEN_REPORTS = 0.5
_NEARLY_DONE = 0.99
_USUAL_COLLECTING = gc.get_threshold()
_LOCK_SPACE = 5005


def waiting_imports() -> list[int]:
    return list(Import.objects.filter(state__in=BUSY_STATES).order_by("pk").values_list("pk", flat=True))


def run_import(number: int, *, now: datetime, wait: bool = False, watch: Progress | None = None) -> None:
    """Safe to run twice, and to kill. If another process has the import, this returns, or waits if asked."""
    with _claimed(number, wait=wait) as is_ours:
        file = Import.objects.filter(pk=number, state__in=BUSY_STATES).first() if is_ours else None
        if file is None:
            return
        if file.attempts >= MOST_ATTEMPTS:
            _give_up(file, f"This stopped its worker {MOST_ATTEMPTS} times. Split the file, and try again.")
            return
        file.attempts += 1
        file.save(update_fields=["attempts"])
        try:
            with _progress_of(number, watch) as progress, _collecting_seldom():
                _take_step(file, now, progress)
        except (OperationalError, InterfaceError):
            raise  # the sweep tries again
        except (Http404, PermissionDenied):
            _give_up(file, "The person who asked for this is no longer a manager here. Ask again.")
        except InputError as error:
            _give_up(file, *(problem.message for problem in error.problems[:100]))
        except Exception:
            logger.exception("Import %s failed.", number)
            _give_up(file, "This failed through a fault of ours, which is in the log. Nothing was changed.")


def _take_step(file: Import, now: datetime, progress: Progress) -> None:
    user = file.asked_by
    by = access_to(file.project.code, user, Role.MANAGER) if user else Access.of_operator(file.project)
    if file.state == ImportState.CHECKING:
        check_file(by=by, file=file, now=now, progress=progress)
        file.save()
        return
    with transaction.atomic():
        if file.state == ImportState.IMPORTING:
            load_file(by=by, file=file, now=now, progress=progress)
        else:
            void_batch(by=by, file=file, now=now, progress=progress)
            file.state, file.summary["problems"] = ImportState.VOIDED, []
        with connection.cursor() as cursor:
            # The commit checks foreign keys, and a plan made for small tables would scan them.
            cursor.execute("DISCARD PLANS")
        file.percent = 100
        file.save()


def _give_up(file: Import, *messages: str) -> None:
    file = Import.objects.get(pk=file.pk)
    file.state = ImportState.IMPORTED if file.state == ImportState.VOIDING else ImportState.PROBLEMS
    file.summary["problems"] = [asdict(Finding("problem", message)) for message in messages]
    file.save(update_fields=["state", "summary"])


@contextmanager
def _claimed(number: int, *, wait: bool) -> Iterator[bool]:
    """The lock ends with its connection, so a killed worker frees the import for the next."""
    with connection.cursor() as cursor:
        function = "pg_advisory_lock" if wait else "pg_try_advisory_lock"
        cursor.execute(f"SELECT {function}(%s, %s)", [_LOCK_SPACE, number])
        is_ours = wait or cursor.fetchone()[0]
    try:
        yield is_ours
    finally:
        if is_ours:
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s)", [_LOCK_SPACE, number])


@contextmanager
def _progress_of(number: int, watch: Progress | None) -> Iterator[Progress]:
    """Progress goes through a connection of its own, since nobody can see into the import's transaction."""
    reported_at = time.monotonic() - SECONDS_BETWEEN_REPORTS

    def report(share: float) -> None:
        nonlocal reported_at
        if watch:
            watch(share)
        if share < _NEARLY_DONE and time.monotonic() - reported_at >= SECONDS_BETWEEN_REPORTS:
            with other.cursor() as cursor:
                cursor.execute(
                    "UPDATE ledger_import SET percent = %s WHERE id = %s", [int(share * 100), number]
                )
            reported_at = time.monotonic()

    with closing(connections.create_connection(DEFAULT_DB_ALIAS)) as other:
        yield report


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """A chunk's objects live until it is written, and searching them for cycles costs much time."""
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*_USUAL_COLLECTING)
