"""Keeps the product's processes running, and leaves none behind."""

import ctypes
import fcntl
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import psutil

from ghgtracker.stack.address import last_base_url
from ghgtracker.stack.errors import StackError
from ghgtracker.stack.folder import DataFolder
from ghgtracker.stack.postgres import Postgres
from ghgtracker.stack.processes import end_all, last_lines

TICK_SECONDS = 0.2
START_SECONDS = 120
STOP_SECONDS = 6
# A child that dies younger than this is failing, and waits longer before each new try.
SETTLED_SECONDS = 10
LONGEST_PAUSE_SECONDS = 10
LOG_BYTES = 20_000_000
PR_SET_PDEATHSIG = 1


@dataclass
class Child:
    name: str
    launch: Callable[[], object]
    is_running: Callable[[], bool]
    started_at: float = 0
    pause: float = 0
    restart_at: float | None = None


class Supervisor:
    """Each child works in a private folder of its own, which is how it and its offspring are found again.

    Unlike a file of process ids, that cannot point at a stranger after a crash or a reboot.
    """

    def __init__(self, folder: DataFolder, say: Callable[[str], None]) -> None:
        self._folder = folder
        self._say = say
        self._children: list[Child] = []
        self._processes: dict[str, psutil.Popen] = {}

    @contextmanager
    def in_charge(self) -> Iterator[None]:
        """Become the folder's only supervisor, and end whatever an earlier one left running."""
        with self._folder.lock_file("up") as lock:
            # One that has just been killed may take a moment to let go.
            if not _happens(lambda: _try_lock(lock.fileno()), seconds=1):
                address = last_base_url(self._folder)
                raise StackError(
                    f"ghgtracker is already running on {self._folder.path}"
                    f"{f', at {address}' if address else ''}. Stop it, or set another GHGTRACKER_DATA_DIR."
                )
            with self._folder.runtime_in_use():
                self._kill_strays()
                try:
                    yield
                finally:
                    self.stop()

    def start(self, name: str, command: list[str], environment: dict[str, str]) -> None:
        def launch() -> None:
            self._kill_strays(name)
            home = self._folder.make_runtime() / name
            home.mkdir(mode=0o700, exist_ok=True)
            with self._folder.log(name).open("ab") as log:
                self._processes[name] = psutil.Popen(
                    command,
                    cwd=home,
                    env=environment,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    # Ctrl-C comes to us alone, so that things stop in order.
                    start_new_session=True,
                    preexec_fn=_ending_with_us(),
                )

        launch()
        self._children.append(Child(name, launch, lambda: self._processes[name].poll() is None))

    def adopt(self, postgres: Postgres) -> None:
        """Restart the database too. Stopping it is left to the last command that uses it."""
        self._children.append(Child("postgres", postgres.start, postgres.is_running))

    def wait_until(self, ready: Callable[[], bool], *, name: str) -> None:
        """Wait for a first start. A child that dies this early would only die again, so that is an error."""

        def failed() -> list[str]:
            return [child.name for child in self._children if not child.is_running()]

        if not _happens(lambda: bool(failed()) or ready(), seconds=START_SECONDS) or failed():
            log = self._folder.log(name := next(iter(failed()), name))
            raise StackError(f"The {name} process did not start. {log} ends:\n{last_lines(log)}")

    def watch(self, *, until: Callable[[], bool]) -> None:
        while not until():
            for child in self._children:
                self._tend(child, now=time.monotonic())
                with suppress(OSError):
                    _rotate(self._folder.path / "logs" / f"{child.name}.log")
            time.sleep(TICK_SECONDS)

    def stop(self) -> None:
        # The broker outlives its clients, which would otherwise spend their last seconds looking for it.
        clients = [process for name, process in self._processes.items() if name != "broker"]
        end_all(clients, signal.SIGTERM, seconds=STOP_SECONDS)
        self._kill_strays()

    def _tend(self, child: Child, *, now: float) -> None:
        if child.restart_at is None:
            if child.is_running():
                return
            failing = now - child.started_at < SETTLED_SECONDS
            child.pause = min(child.pause * 2 or 0.5, LONGEST_PAUSE_SECONDS) if failing else 0
            child.restart_at = now + child.pause
            self._say(f"The {child.name} process stopped; restarting it. See logs/{child.name}.log.")
        if now >= child.restart_at:
            child.started_at, child.restart_at = now, None
            try:
                child.launch()
            except (StackError, OSError) as error:
                self._say(str(error))

    def _kill_strays(self, name: str | None = None) -> None:
        runtime = self._folder.runtime.resolve()
        strays = []
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                home = Path(process.cwd().removesuffix(" (deleted)"))
                # A terminal means a person who is looking around.
                if home.parent == runtime and name in (None, home.name) and not process.terminal():
                    strays.append(process)
        end_all(strays, signal.SIGKILL, seconds=5)


def _happens(condition: Callable[[], bool], *, seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.05)
    return True


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _ending_with_us() -> Callable[[], object] | None:
    """What a child calls to have Linux send it SIGTERM when we die, even by `kill -9`."""
    if sys.platform != "linux":
        return None
    return partial(ctypes.CDLL(None).prctl, PR_SET_PDEATHSIG, int(signal.SIGTERM))


def _rotate(log: Path) -> None:
    """Copied and emptied in place, because the child keeps the file open."""
    if log.stat().st_size > LOG_BYTES:
        shutil.copyfile(log, log.with_suffix(".log.1"))
        os.truncate(log, 0)
