"""Waking workers without making anyone wait for the broker."""

import logging
import os
import threading
import time
from typing import Any

from django.db import transaction

logger = logging.getLogger(__name__)

# Repeats of a call within this time become one message, so a burst of entries is folded once.
PAUSE_SECONDS = 2
_TICK_SECONDS = 0.1

Call = tuple[str, tuple[int | str, ...]]


def wake(task_name: str, *args: int | str) -> None:
    """Ask for a task once the transaction commits. The message may be lost, so a sweep must cover it."""
    transaction.on_commit(lambda: _sender.add((task_name, args)))


def wake_totals(project_id: int, **_: Any) -> None:
    wake("totals.fold", project_id)


class _Sender:
    """Publishes from a thread of its own, so that a dead or slow broker never slows a request."""

    def __init__(self) -> None:
        self._reset()
        os.register_at_fork(after_in_child=self._reset)

    def _reset(self) -> None:
        self._waiting: dict[Call, None] = {}
        self._paused_until: dict[Call, float] = {}
        self._lock = threading.Lock()
        self._running = False

    def add(self, call: Call) -> None:
        with self._lock:
            self._waiting[call] = None
            if not self._running:
                self._running = True
                threading.Thread(target=self._run, name="wake-workers", daemon=True).start()

    def _run(self) -> None:
        from workers.celery import app

        while (calls := self._take()) is not None:
            try:
                for name, args in calls:
                    app.send_task(name, args)
            except Exception as error:
                logger.warning(
                    "Workers could not be woken, and will catch up by their sweep: %s", type(error).__name__
                )
            time.sleep(_TICK_SECONDS)

    def _take(self) -> list[Call] | None:
        """The calls that are due, or None once nothing waits."""
        with self._lock:
            now = time.monotonic()
            self._running = bool(self._waiting)
            paused = {call: until for call, until in self._paused_until.items() if until > now}
            due = [call for call in self._waiting if call not in paused]
            self._waiting = {call: None for call in self._waiting if call in paused}
            self._paused_until = paused | dict.fromkeys(due, now + PAUSE_SECONDS)
            return due if self._running else None


_sender = _Sender()
