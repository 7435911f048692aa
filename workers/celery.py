"""The Celery app. A message only wakes a worker: the database says what there is to do."""

import os
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from celery import Celery, signals
from django.conf import settings

from workers.monitoring.liveness import report_liveness

BROKER_TIMEOUT_SECONDS = 1
NICENESS = 10


def _configuration() -> dict[str, Any]:
    from workers.schedule import BEAT_SCHEDULE

    return {
        "broker_url": settings.BROKER_URL,
        # Workers and beat wait for the broker as long as it takes. Publishers do not wait at all.
        "broker_connection_retry_on_startup": True,
        "broker_connection_max_retries": None,
        "broker_channel_error_retry": True,
        "task_publish_retry": False,
        "broker_transport_options": {
            "max_retries": 0,
            # An acknowledgement that fails to reach Redis keeps its slot for good, and a worker with none
            # left stops listening. Sweeps repeat a lost task, so Redis need not track them.
            "ack_emulation": False,
            "socket_timeout": BROKER_TIMEOUT_SECONDS,
            "socket_connect_timeout": BROKER_TIMEOUT_SECONDS,
        },
        # Every task is safe to run twice, and a sweep repeats one that is lost.
        "task_acks_late": True,
        "task_ignore_result": True,
        "worker_prefetch_multiplier": 1,
        # With Redis, 9 goes last. So mail, totals and imports do not wait behind a month end's reports.
        "task_routes": {"reports.issue": {"priority": 9}},
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        "worker_enable_remote_control": False,
        "beat_schedule": BEAT_SCHEDULE,
        # What is due is worked out from the database, so beat needs no file for a crash to corrupt.
        "beat_scheduler": "celery.beat:Scheduler",
        "timezone": "UTC",
    }


@signals.celeryd_init.connect
def _keep_the_log_json(**_: Any) -> None:
    """Both warnings are about choices made here on purpose, and the first is not logged but printed."""
    warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
    warnings.filterwarnings("ignore", r"\s*In Celery 5.1 we introduced an optional breaking change")


@signals.worker_ready.connect
def _give_way_to_people(**_: Any) -> None:
    """On a machine that also serves the pages, month end must not slow down logging."""
    if os.getsid(0) == os.getpid():
        os.setpriority(os.PRIO_PGRP, 0, max(NICENESS, os.nice(0)))
        # Linux shares the processors between sessions first, and this session is the worker's own.
        with suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(NICENESS))


@signals.setup_logging.connect
def _keep_djangos_logging(**_: Any) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ghgtracker.settings")
# Django's checks would import every page and API view, which no worker needs.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
app = Celery("ghgtracker", include=["workers.tasks"])
app.add_defaults(_configuration)
report_liveness()
