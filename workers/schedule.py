"""What beat sends: sweeps that find their own work in the database, so a missed one only delays it."""

from typing import Any

_SECONDS_BETWEEN = {
    "monitoring.heartbeat": 5,
    "totals.sweep": 10,
    "budgets.sweep": 30,
    "imports.sweep": 10,
    "reminders.sweep": 300,
    "reports.sweep": 10,
    "restatements.sweep": 10,
}

# Sweeps expire, so that they cannot pile up while workers are down.
BEAT_SCHEDULE: dict[str, dict[str, Any]] = {
    task: {"task": task, "schedule": seconds, "options": {"expires": max(seconds, 60)}}
    for task, seconds in _SECONDS_BETWEEN.items()
}
