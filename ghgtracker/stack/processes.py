"""Watching and ending processes, whether or not they are our own children."""

import signal
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import psutil


def is_alive(process: psutil.Process) -> bool:
    if isinstance(process, psutil.Popen):
        return process.poll() is None
    try:
        # An orphan stays a zombie for good in a container whose first process reaps nothing.
        # Its ports stay open until its last thread is gone.
        is_over = process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1
        return process.is_running() and not is_over
    except psutil.Error:
        return False


def end_all(processes: Sequence[psutil.Process], polite: signal.Signals, *, seconds: float) -> None:
    """Ask the processes to end, and kill those still there after `seconds`."""
    for sent, patience in ((polite, seconds), (signal.SIGKILL, 5)):
        for process in filter(is_alive, processes):
            with suppress(psutil.Error):
                process.send_signal(sent)
        deadline = time.monotonic() + patience
        while any(map(is_alive, processes)) and time.monotonic() < deadline:
            time.sleep(0.02)


def last_lines(log: Path, count: int = 8) -> str:
    with log.open("rb") as file:
        file.seek(max(0, log.stat().st_size - 8192))
        lines = file.read().decode(errors="replace").splitlines()
    return "\n".join(f"  {line}" for line in lines[-count:])
