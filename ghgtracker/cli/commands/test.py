"""Run the test suite. Any arguments go to pytest."""

import importlib.util
import os
import sys
from pathlib import Path
from typing import NoReturn

from ghgtracker.cli import CommandError
from ghgtracker.stack.folder import CHECKOUT


def pass_on(arguments: list[str]) -> NoReturn:
    if CHECKOUT is None or importlib.util.find_spec("pytest") is None:
        raise CommandError("The tests need a checkout and its development packages. Use `./run test` there.")
    if not Path.cwd().is_relative_to(CHECKOUT) or not arguments:
        os.chdir(CHECKOUT)
    os.environ.pop("DJANGO_SETTINGS_MODULE", None)
    # A file's tests stay together because they may share a running product. The slow ones are first
    # by name, and they spend much of their time waiting, which leaves room for one more process.
    processes = min((os.cpu_count() or 1) + 1, 5)
    parallel = [f"--numprocesses={processes}", "--dist=loadfile", "--no-loadscope-reorder"]
    os.execv(sys.executable, [sys.executable, "-m", "pytest", *parallel, *arguments])
