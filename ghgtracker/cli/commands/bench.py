"""Measure speed on a million entries, each figure beside its baseline. `bench --help` has the options."""

import os
import sys
from typing import NoReturn

from ghgtracker.cli import CommandError
from ghgtracker.stack.folder import CHECKOUT


def pass_on(arguments: list[str]) -> NoReturn:
    if CHECKOUT is None:
        raise CommandError("The benchmark needs a checkout. Use `./run bench` there.")
    os.chdir(CHECKOUT)
    os.execv(sys.executable, [sys.executable, "-m", "tests.bench", *arguments])
