from datetime import datetime
from typing import Any

from kombu.exceptions import OperationalError

from workers.celery import app
from workers.monitoring.models import Heartbeat
from workers.reports.backlog import mail_backlog
from workers.totals.folding import lag_by_project

# Large imports and reports may keep every worker busy for a while.
LONGEST_SILENCE_SECONDS = 300


def is_broker_reachable() -> bool:
    try:
        with app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except (OperationalError, OSError):
        return False
    return True


def seconds_of_silence(now: datetime) -> int | None:
    """Since beat, the broker and a worker last worked together. None if they never have."""
    last = Heartbeat.objects.first()
    return max(0, int((now - last.at).total_seconds())) if last else None


def background_status(now: datetime) -> dict[str, Any]:
    lag, mail = lag_by_project(), mail_backlog(now)
    return {
        "broker_reachable": is_broker_reachable(),
        "workers_silent_seconds": seconds_of_silence(now),
        "lagging_projects": len(lag),
        "lag_entries": sum(lag.values()),
        "mail_waiting": mail.waiting,
        "mail_oldest_seconds": int(mail.oldest_age.total_seconds()) if mail.oldest_age else 0,
        "mail_failed": mail.failed,
    }
