"""The product's own processes for the benchmark, and a client that times them."""

import http.client
import json
import signal
import statistics
import time
from contextlib import contextmanager
from typing import NamedTuple

import psutil
from django.conf import settings
from django.test import Client

from ghgtracker.stack import broker, services
from ghgtracker.stack.address import Address
from ghgtracker.stack.supervisor import Supervisor
from projects.models import User
from projects.tokens import issue_token
from tests.support.smtp import MailServer
from tests.support.stack import Client as ProductClient


class Figure(NamedTuple):
    measure: str
    measured: str
    baseline: str
    ratio: float
    at_most: float | None = None
    at_least: float | None = None

    def row(self):
        target = f"at most {self.at_most:g}" if self.at_most else f"at least {self.at_least:g}"
        holds = self.ratio <= self.at_most if self.at_most else self.ratio >= self.at_least
        cells = [
            self.measure,
            self.measured,
            self.baseline,
            f"{self.ratio:.2f}",
            target,
            "met" if holds else "**missed**",
        ]
        return f"| {' | '.join(cells)} |"


def ms(seconds):
    return f"{seconds * 1000:,.1f} ms"


class Caller:
    """One kept-alive connection, signed in for both the pages and the API."""

    def __init__(self, port, headers):
        self.connection, self.headers = http.client.HTTPConnection("127.0.0.1", port), headers

    def timed(self, path, data=None):
        body = None if data is None else json.dumps(data, default=str).encode()
        started = time.perf_counter()
        self.connection.request("POST" if body else "GET", path, body, self.headers)
        response = self.connection.getresponse()
        content = response.read()
        seconds = time.perf_counter() - started
        assert response.status in (200, 201), (path, response.status, content[:300])
        return seconds


def medians(first, second, *, times=100):
    """By turns, so that whatever else the machine is doing falls on both alike."""
    pairs = [(first(), second()) for _ in range(times + 10)][10:]
    return tuple(statistics.median(each) for each in zip(*pairs, strict=True))


class Rig:
    def __init__(self, port, mail, folder):
        self.port, self.mail, self.folder = port, mail, folder
        admin, _ = User.objects.get_or_create(email="admin@example.org", is_admin=True)
        self.in_process = Client(headers={"Host": "localhost"})
        self.in_process.force_login(admin)
        self.headers = {
            "Authorization": f"Token {issue_token(user=admin, name='bench')}",
            "Cookie": f"sessionid={self.in_process.cookies['sessionid'].value}",
            "Content-Type": "application/json",
        }

    def caller(self):
        return Caller(self.port, self.headers)

    @contextmanager
    def broker_hung(self):
        """Worse than dead: it takes connections and never answers."""
        home = str(self.folder.runtime / broker.NAME)
        (server,) = (child for child in psutil.Process().children() if child.cwd() == home)
        server.send_signal(signal.SIGSTOP)
        try:
            yield
        finally:
            server.send_signal(signal.SIGCONT)


@contextmanager
def serving(folder, service_url):
    supervisor, address = Supervisor(folder, print), Address.free("127.0.0.1", 0)
    with MailServer() as mail, supervisor.in_charge():
        environment = services.environment(
            DJANGO_SETTINGS_MODULE="tests.bench.settings",
            DATABASE_URL=service_url,
            REDIS_URL=broker.url(folder),
            SECRET_KEY=settings.SECRET_KEY,
            EMAIL_URL=mail.url,
        )
        supervisor.start(broker.NAME, broker.command(folder), environment)
        supervisor.wait_until(lambda: broker.is_listening(folder), name=broker.NAME)
        for name, command in (
            ("web", services.web(address)),
            ("worker", services.worker()),
            ("beat", services.beat()),
        ):
            supervisor.start(name, command, environment)
        supervisor.wait_until(address.is_healthy, name="web")
        supervisor.wait_until(lambda: ProductClient(address.port).is_ready(), name="worker")
        yield Rig(address.port, mail, folder)
