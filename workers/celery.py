"""The Celery app. A message only wakes a worker: the database says what there is to do."""

import os
import warnings
from typing import Any

from celery import Celery, signals
from django.conf import settings

from workers.monitoring.liveness import report_liveness

BROKER_TIMEOUT_SECONDS = 1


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
            "socket_timeout": BROKER_TIMEOUT_SECONDS,
            "socket_connect_timeout": BROKER_TIMEOUT_SECONDS,
        },
        # Every task is safe to run twice, and a sweep repeats one that is lost.
        "task_acks_late": True,
        "task_ignore_result": True,
        "worker_prefetch_multiplier": 1,
        "worker_cancel_long_running_tasks_on_connection_loss": False,
        "worker_enable_remote_control": False,
        "beat_schedule": BEAT_SCHEDULE,
        # What is due is worked out from the database, so beat needs no file for a crash to corrupt.
        "beat_scheduler": "celery.beat:Scheduler",
        "timezone": "UTC",
    }


@signals.worker_init.connect
def _keep_the_log_json(**_: Any) -> None:
    """Both warnings are about choices made here on purpose, and the first is not logged but printed."""
    warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")
    warnings.filterwarnings("ignore", r"\s*In Celery 5.1 we introduced an optional breaking change")


@signals.setup_logging.connect
def _keep_djangos_logging(**_: Any) -> None:
    """Celery leaves logging alone when this signal has a receiver."""


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "ghgtracker.settings")
# Django's checks would import every page and API view, which no worker needs.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")
app = Celery("ghgtracker", include=["workers.tasks"])
app.add_defaults(_configuration)
report_liveness()
