"""Installs a list of pins into a virtual environment, and prints where that is.

`./run` calls this as a script, before anything is installed, so it uses the standard library alone.
"""

import fcntl
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path


def ensure_installed(venv: Path, pins: Path) -> Path:
    if not _is_writable(venv):
        # Someone else's checkout, or a read-only one.
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        venv = cache / "ghgtracker" / hashlib.sha256(bytes(pins.parent)).hexdigest()[:12]
    if _has(venv, pins):
        return venv
    venv.mkdir(parents=True, exist_ok=True)
    lock = os.open(venv, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        _say("Waiting for another ./run to finish installing...")
        fcntl.flock(lock, fcntl.LOCK_EX)
    if not _has(venv, pins):
        _install(venv, pins, lock=lock)
    return venv


def _install(venv: Path, pins: Path, *, lock: int) -> None:
    python = venv / "bin" / "python"
    unfinished = venv / "unfinished"
    if any(venv.iterdir()) and not unfinished.exists() and not (venv / "pyvenv.cfg").exists():
        sys.exit(f"{venv} is not a virtual environment. Move it away, or set GHGTRACKER_VENV to a new path.")
    # pip takes a half-unpacked package for a whole one, so after an interruption only a new start is safe.
    start_afresh = unfinished.exists() or not os.access(python, os.X_OK)
    unfinished.touch()
    _say(f"Installing packages into {venv}. This happens once, and takes a minute or two...")
    has_ensurepip = importlib.util.find_spec("ensurepip") is not None
    if start_afresh:
        _empty(venv, keep=unfinished)
        options = [] if has_ensurepip else ["--without-pip"]
        if _call([sys.executable, "-m", "venv", *options, str(venv)], lock=lock):
            sys.exit(f"Python could not make a virtual environment in {venv}.")

    # Debian ships venv without pip. The system's own pip can install into it just as well.
    if (venv / "bin" / "pip").exists():
        pip = [str(python), "-m", "pip"]
    elif importlib.util.find_spec("pip"):
        pip = [sys.executable, "-m", "pip", "--python", str(python)]
    else:
        sys.exit("This Python has no pip. On Debian or Ubuntu: sudo apt install python3-venv")
    options = ["-qq", "--disable-pip-version-check", "--no-input", "--no-deps", "--require-hashes"]
    if _call([*pip, "install", *options, "--requirement", str(pins)], lock=lock):
        sys.exit("The packages could not be installed; pip says why above. Run this again once it is fixed.")

    # The development pins include the product's.
    for satisfied in {pins, pins.with_name("requirements.txt")}:
        shutil.copyfile(satisfied, _receipt(venv, satisfied))
    unfinished.unlink()


def _call(command: list[str], *, lock: int) -> int:
    # The child shares the lock, so that it stays held if we are killed and the child goes on writing.
    environment = {**os.environ, "PIP_USER": "0"}
    environment.pop("PYTHONPATH", None)
    return subprocess.call(command, stdout=sys.stderr, pass_fds=[lock], env=environment, cwd="/")


def _empty(folder: Path, *, keep: Path) -> None:
    # Files go first: while a receipt is there, another ./run would trust the packages.
    for path in sorted(folder.iterdir(), key=Path.is_dir):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path != keep:
            path.unlink()


def _has(venv: Path, pins: Path) -> bool:
    receipt = _receipt(venv, pins)
    usable = os.access(venv / "bin" / "python", os.X_OK)
    return usable and receipt.exists() and receipt.read_bytes() == pins.read_bytes()


def _receipt(venv: Path, pins: Path) -> Path:
    return venv / f"installed-{pins.name}"


def _is_writable(path: Path) -> bool:
    return os.access(next(each for each in (path, *path.parents) if os.access(each, os.F_OK)), os.W_OK)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        print(ensure_installed(Path(sys.argv[1]).absolute(), Path(sys.argv[2])))
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit(f"{error.filename}: {error.strerror}. Set GHGTRACKER_VENV to a place you can write to.")
