"""With ALIVE_FILE set, a worker or beat touches that file while it is working, for a container to check."""

import os
from pathlib import Path
from typing import Any

from celery import signals

_EVERY_SECONDS = 5


def _touch(**_: Any) -> None:
    Path(os.environ["ALIVE_FILE"]).touch()


def _when_worker_is_ready(sender: Any, **_: Any) -> None:
    # This timer runs in the loop that takes messages, so it stops if that loop hangs.
    _touch()
    sender.timer.call_repeatedly(_EVERY_SECONDS, _touch)


def _when_beat_starts(**_: Any) -> None:
    _touch()
    signals.after_task_publish.connect(_touch)


def report_liveness() -> None:
    if os.environ.get("ALIVE_FILE"):
        signals.worker_ready.connect(_when_worker_is_ready)
        signals.beat_init.connect(_when_beat_starts)
