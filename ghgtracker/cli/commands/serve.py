"""Run one part alone (web, worker or beat), for Compose or systemd to look after.

It needs DATABASE_URL, REDIS_URL and SECRET_KEY, and a database that `migrate` has prepared.
"""

import argparse
import os
from typing import NoReturn

from ghgtracker.cli import CommandError
from ghgtracker.cli.database import setup_django
from ghgtracker.stack import services
from ghgtracker.stack.address import Address

SHORTEST_SECRET = 32


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("part", choices=("web", "worker", "beat"))
    parser.add_argument("--host", default="127.0.0.1", help="for web; default 127.0.0.1")
    parser.add_argument("--port", type=int, default=8000, help="for web; default 8000")


def run(args: argparse.Namespace) -> NoReturn:
    if missing := [name for name in ("DATABASE_URL", "REDIS_URL", "SECRET_KEY") if not os.environ.get(name)]:
        raise CommandError(f"Set {', '.join(missing)}, or use `up`, which supplies its own.")
    if len(os.environ["SECRET_KEY"]) < SHORTEST_SECRET:
        raise CommandError(f"SECRET_KEY must be at least {SHORTEST_SECRET} random characters.")
    setup_django()  # a mistake in the environment is then a sentence, not a traceback in a child
    commands = {
        "web": lambda: services.web(Address(args.host, args.port)),
        "worker": services.worker,
        "beat": services.beat,
    }
    command = commands[args.part]()
    os.execve(command[0], command, services.environment())
