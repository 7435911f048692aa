"""The data folder: where an installation keeps its state, its secret and its locks."""

import fcntl
import hmac
import os
import secrets
import shutil
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Self

from ghgtracker.stack.errors import StackError

_packages = Path(__file__).resolve().parents[2]
# None when installed from a wheel.
CHECKOUT = _packages if (_packages / "manage.py").exists() else None


@dataclass(frozen=True)
class DataFolder:
    path: Path

    @classmethod
    def from_environment(cls) -> Self:
        if chosen := os.environ.get("GHGTRACKER_DATA_DIR"):
            return cls(Path(chosen).expanduser().resolve())
        if CHECKOUT and os.access(CHECKOUT, os.W_OK):
            return cls(CHECKOUT / ".data")
        data_home = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
        return cls(Path(data_home, "ghgtracker").resolve())

    @property
    def mail(self) -> Path:
        return self.path / "mail"

    def is_set_up(self) -> bool:
        return (self.path / "locks").is_dir()

    def subfolder(self, name: str) -> Path:
        """A private folder inside this one, made if it is missing."""
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            locks = self.path / "locks"
            if locks.exists() and locks.stat().st_uid != os.geteuid():
                raise StackError(
                    f"The data folder {self.path} belongs to another user. Run this command as that user."
                )
            (self.path / name).mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise StackError(
                f"The data folder {self.path} cannot be used ({error.strerror}). "
                "Set GHGTRACKER_DATA_DIR to a folder that you can write to."
            ) from error
        return self.path / name

    def log(self, name: str) -> Path:
        return self.subfolder("logs") / f"{name}.log"

    def lock_file(self, name: str) -> IO[str]:
        """A file to `flock`. The kernel frees such a lock when its holder dies, so none goes stale."""
        return (self.subfolder("locks") / name).open("a+")

    @contextmanager
    def locked(self, name: str) -> Iterator[None]:
        with self.lock_file(name) as file:
            fcntl.flock(file, fcntl.LOCK_EX)
            yield

    @contextmanager
    def sharing(self, name: str, *, clear_up: Callable[[], None]) -> Iterator[None]:
        """Use something along with other processes. The last of them to leave clears it up."""
        with self.lock_file(f"{name}-users") as users:
            with self.locked(name):
                fcntl.flock(users, fcntl.LOCK_SH)
            try:
                yield
            finally:
                with self.locked(name), users, suppress(BlockingIOError):
                    fcntl.flock(users, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    clear_up()

    @cached_property
    def secret_key(self) -> str:
        file = self.path / "secret.key"
        with self.locked("secret"):
            if not file.exists():
                with tempfile.NamedTemporaryFile("w", dir=self.path, delete=False) as draft:
                    draft.write(secrets.token_urlsafe(50))
                    draft.flush()
                    os.fsync(draft.fileno())
                Path(draft.name).replace(file)
            return file.read_text().strip()

    def derive(self, purpose: str) -> str:
        """A secret for one purpose, from which the key cannot be worked out."""
        return hmac.new(self.secret_key.encode(), purpose.encode(), "sha256").hexdigest()

    @cached_property
    def runtime(self) -> Path:
        """Where sockets go. The data folder's own path may be too long for one, or closed to the server.

        Every process works out the same name, whatever its TMPDIR, and a copy of the folder gets another.
        """
        name = "ghgtracker-" + self.derive(f"runtime {self.path}")[:16]
        for parent in ("/tmp", "/var/tmp"):
            if os.access(parent, os.W_OK) and not os.statvfs(parent).f_flag & getattr(os, "ST_NOEXEC", 0):
                return Path(parent, name)
        return Path("/tmp", name)

    def make_runtime(self) -> Path:
        self.runtime.mkdir(mode=0o700, exist_ok=True)
        found = self.runtime.lstat()
        if not stat.S_ISDIR(found.st_mode) or found.st_uid != os.geteuid():
            raise StackError(f"{self.runtime} belongs to another user. Remove it and try again.")
        return self.runtime

    @contextmanager
    def runtime_in_use(self) -> Iterator[None]:
        with self.sharing("runtime", clear_up=lambda: shutil.rmtree(self.runtime, ignore_errors=True)):
            # systemd's cleaner of old temporary files passes over a locked folder.
            descriptor = os.open(self.make_runtime(), os.O_RDONLY)
            try:
                fcntl.flock(descriptor, fcntl.LOCK_SH)
                yield
            finally:
                os.close(descriptor)
