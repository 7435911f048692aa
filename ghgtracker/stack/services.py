"""The command lines of the web server, the worker and the scheduler, and the environment they share."""

import os
import sys

from ghgtracker.stack.address import Address
from ghgtracker.stack.environment import count
from ghgtracker.stack.folder import CHECKOUT

CELERY = [sys.executable, "-m", "celery", "--quiet", "--app=workers.celery"]


def web(address: Address) -> list[str]:
    return [
        *(sys.executable, "-m", "granian", "--interface=wsgi", "--no-ws"),
        f"--host={address.host}",
        f"--port={address.port}",
        f"--workers={count('WEB_CONCURRENCY', default=min(os.cpu_count() or 1, 4))}",
        # Each thread keeps a database connection open.
        "--blocking-threads=4",
        "--blocking-threads-idle-timeout=600",
        "--workers-kill-timeout=5",
        "--log-level=warning",
        "ghgtracker.wsgi:application",
    ]


def worker() -> list[str]:
    return [
        *CELERY,
        "worker",
        # Two at least, so that a slow mail server does not hold up the totals.
        f"--concurrency={count('WORKER_CONCURRENCY', default=2)}",
        *("--without-gossip", "--without-mingle", "--without-heartbeat"),
    ]


def beat() -> list[str]:
    return [*CELERY, "beat"]


def environment(**variables: str) -> dict[str, str]:
    """Ours with `variables` on top, less any that would send Celery or granian somewhere else."""
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith(("CELERY_", "GRANIAN_"))
    }
    if CHECKOUT:
        inherited["PYTHONPATH"] = os.pathsep.join(filter(None, [str(CHECKOUT), inherited.get("PYTHONPATH")]))
    return {
        **inherited,
        "DJANGO_SETTINGS_MODULE": "ghgtracker.settings",
        "PYTHONUNBUFFERED": "1",
        **variables,
    }
