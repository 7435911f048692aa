"""Start everything: database, broker, web server, worker and scheduler.

It stays in the foreground until Ctrl-C. State is kept in the folder that GHGTRACKER_DATA_DIR names;
DATABASE_URL, REDIS_URL and EMAIL_URL replace the embedded parts.
"""

import argparse
import os
import shlex
import signal
import threading
from contextlib import suppress
from datetime import UTC, datetime

from django.conf import settings
from django.db import connections

from ghgtracker.cli import program_name
from ghgtracker.cli.database import database, setup_django
from ghgtracker.stack import broker, services
from ghgtracker.stack.address import Address, remember_base_url
from ghgtracker.stack.folder import DataFolder
from ghgtracker.stack.supervisor import Supervisor


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=_port, default=8000, help="default 8000; 0 picks a free one")
    parser.add_argument("--host", default="127.0.0.1", help="default 127.0.0.1; 0.0.0.0 serves the network")
    parser.add_argument("--demo", action="store_true", help="load example projects and print sign-ins")


def run(args: argparse.Namespace) -> None:
    stopping = _stop_on_signals()
    with suppress(KeyboardInterrupt):
        _serve(args, stopping)
    _say("Stopped.")


def _serve(args: argparse.Namespace, stopping: threading.Event) -> None:
    folder = DataFolder.from_environment()
    supervisor = Supervisor(folder, _say)
    setup_django()
    with supervisor.in_charge():
        address = Address.free(args.host, args.port)
        base_url = settings.BASE_URL if os.environ.get("BASE_URL") else address.url
        remember_base_url(folder, base_url)
        _say("Starting ghgtracker...")
        if not (redis_url := os.environ.get("REDIS_URL")):
            redis_url = broker.url(folder)
            supervisor.start(broker.NAME, broker.command(folder), services.environment())
            supervisor.wait_until(lambda: broker.is_listening(folder), name=broker.NAME)

        with database() as opened:
            if opened.embedded:
                supervisor.adopt(opened.embedded)
            notes = [opened.warning] if opened.warning else []
            notes += _load_demo() if args.demo else []
            notes += _first_admin_hint()
            connections.close_all()

            environment = services.environment(
                DATABASE_URL=opened.url,
                REDIS_URL=redis_url,
                SECRET_KEY=str(settings.SECRET_KEY),
                BASE_URL=base_url,
                ALLOWED_HOSTS=_other_host_names(address),
                GHGTRACKER_DATA_DIR=str(folder.path),
            )
            try:
                # Checked again because granian would share the port with another of its kind.
                Address.free(address.host, address.port)
                supervisor.start("web", services.web(address), environment)
                supervisor.start("worker", services.worker(), environment)
                supervisor.start("beat", services.beat(), environment)
                supervisor.wait_until(address.is_healthy, name="web")
                _say(_welcome(folder, address, base_url, notes))
                supervisor.watch(until=stopping.is_set)
            finally:
                # Before the database goes, so that requests under way can finish.
                supervisor.stop()


def _stop_on_signals() -> threading.Event:
    stopping = threading.Event()

    def stop(_number: int, _frame: object) -> None:
        # Only the first signal interrupts; a second must not cut the clearing up short.
        if not stopping.is_set():
            stopping.set()
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, stop)
    signal.signal(signal.SIGTERM, stop)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, stop)
    return stopping


def _other_host_names(address: Address) -> str:
    # On a network with no BASE_URL, people come by any name that the machine has.
    unknown = not address.is_loopback and not os.environ.get("BASE_URL")
    return os.environ.get("ALLOWED_HOSTS") or ("*" if unknown else "")


def _load_demo() -> list[str]:
    from ghgtracker.demo import load_demo

    _say("Loading the demo projects...")
    sign_ins = load_demo(now=datetime.now(UTC))
    rows = [f"  {role:<12} {email:<24} {password}" for role, email, password in sign_ins]
    return ["\n".join(["Demo sign-ins (role, email, password):", *rows])]


def _first_admin_hint() -> list[str]:
    from projects.models import User

    if User.objects.filter(is_admin=True).exists():
        return []
    command = f"{program_name()} user add you@example.org --admin"
    if os.environ.get("DATABASE_URL"):
        return [f"Create the first admin in another terminal, with the same DATABASE_URL:\n  {command}"]
    if os.environ.get("GHGTRACKER_DATA_DIR"):
        command = f"GHGTRACKER_DATA_DIR={shlex.quote(str(DataFolder.from_environment().path))} {command}"
    return [f"Create the first admin in another terminal (it asks for a password):\n  {command}"]


def _welcome(folder: DataFolder, address: Address, base_url: str, notes: list[str]) -> str:
    behind = "" if base_url == address.url else f" (listening on {address.url})"
    mail = f"sent through {settings.EMAIL_HOST}"
    if settings.MAIL_FOLDER:
        mail = "saved in mail/ there, not sent (set EMAIL_URL to send it)"
    summary = f"  Data and logs  {folder.path}\n  Mail           {mail}"
    return "\n\n".join(
        [f"\nghgtracker is running at {base_url}/{behind}", summary, *notes, "Ctrl-C stops it."]
    )


def _say(text: str) -> None:
    # A closed terminal or pipe is no reason to stop serving.
    with suppress(OSError):
        print(text, flush=True)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("must be a number from 0 to 65535")
    return int(text)
