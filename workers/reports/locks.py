"""Letting one worker at a time do a job for a project."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

from django.db import connection


class Job(IntEnum):
    ISSUING = 6001
    SENDING = 6002


@contextmanager
def turn(job: Job, project_id: int | None) -> Iterator[bool]:
    """Whether the turn is ours. It ends with the block or the process, so a crash never leaves it taken."""
    key = [job.value, project_id or 0]
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s, %s::int)", key)
        (is_ours,) = cursor.fetchone()
    try:
        yield is_ours
    finally:
        if is_ours:
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s, %s::int)", key)
