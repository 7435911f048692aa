"""Runs the real product as processes: `up` on a free port, with a data folder of its own.

The `product` fixture is one for each test file, and sends its mail to `product.mail`:

    token = product.add_user("admin@example.org", admin=True)
    response = product.api("POST", "projects/", {...}, token=token)
    product.mail.wait_for(to="client@example.org")

A test that needs other options makes its own: `with Product(tmp_path, arguments=["--demo"]) as product`.
"""

import http.client
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
import psycopg
import pytest

from ghgtracker.stack.folder import CHECKOUT, DataFolder
from ghgtracker.stack.postgres import Postgres
from ghgtracker.stack.processes import end_all, last_lines
from tests.support.smtp import MailServer
from tests.support.waiting import wait_until

PASSWORD = "a site cabin kettle"
GHGTRACKER = [sys.executable, str(CHECKOUT / "manage.py")]


@dataclass
class Response:
    status_code: int
    headers: http.client.HTTPMessage
    content: bytes

    def json(self):
        return json.loads(self.content)


class Client:
    def __init__(self, port):
        self.port = port

    def request(self, method, path, *, body=None, headers=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as client:
            client.request(method, path, body, headers or {})
            response = client.getresponse()
            return Response(response.status, response.headers, response.read())

    def api(self, method, route, data=None, *, token):
        headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        body = None if data is None else json.dumps(data)
        return self.request(method, f"/api/v1/{route}", body=body, headers=headers)

    def is_healthy(self):
        with suppress(OSError, http.client.HTTPException):
            return self.request("GET", "/healthz").status_code == 200
        return False

    def is_ready(self):
        return self.request("GET", "/readyz").status_code == 200


class Product(Client):
    def __init__(self, data_dir, *, mail=None, arguments=(), environment=None, program=GHGTRACKER):
        self.folder = DataFolder(Path(data_dir).resolve())
        self.mail = mail
        self.arguments = list(arguments)
        self.program = list(program)
        self.environment = {
            **os.environ,
            "GHGTRACKER_DATA_DIR": str(self.folder.path),
            "WEB_CONCURRENCY": "1",
            **({"EMAIL_URL": mail.url} if mail else {}),
            **(environment or {}),
        }
        super().__init__(port=0)
        self.supervisor = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    @property
    def url(self):
        return f"http://127.0.0.1:{self.port}"

    def start(self):
        """Run `up` until it says that it is serving. Starting again keeps the port."""
        self._output = tempfile.TemporaryFile()  # noqa: SIM115
        self.supervisor = psutil.Popen(
            [*self.program, "up", f"--port={self.port}", *self.arguments],
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
        )
        try:
            wait_until(
                lambda: "Ctrl-C" in self.output() or self.supervisor.poll() is not None,
                what="up",
                seconds=180,
            )
            assert self.supervisor.poll() is None, self.output()
        except BaseException:
            self.stop()
            raise
        self.port = int(re.search(r"http://127\.0\.0\.1:(\d+)", self.output())[1])
        return self

    def stop(self, sent=signal.SIGTERM):
        """Return the exit status of `up`."""
        end_all([self.supervisor], sent, seconds=60)
        return self.supervisor.wait()

    def output(self):
        return os.pread(self._output.fileno(), 1_000_000, 0).decode()

    def logs(self):
        return "\n".join(f"{log.name}:\n{last_lines(log, 30)}" for log in self.folder.path.glob("logs/*.log"))

    def run(self, *arguments, stdin=""):
        """Run another command on this installation, whether or not `up` is running."""
        return subprocess.run(
            [*self.program, *map(str, arguments)],
            env=self.environment,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=180,
        )

    def add_user(self, email, *, admin=False, password=PASSWORD):
        """Return the new user's API token."""
        flags = ["--password-stdin", "--token", *(["--admin"] if admin else [])]
        done = self.run("user", "add", email, *flags, stdin=password)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()[-1]

    def connect_as_owner(self):
        url = self.environment.get("DATABASE_URL") or Postgres(self.folder).url()
        return psycopg.connect(url, autocommit=True)

    def process(self, name):
        """The main process of web, worker, beat, broker or postgres; None while it is down."""
        with suppress(psutil.Error, OSError, ValueError):
            if name == "postgres":
                return psutil.Process(
                    int((self.folder.path / "postgres/postmaster.pid").read_text().split()[0])
                )
            for child in self.supervisor.children():
                with suppress(psutil.Error):
                    if Path(child.cwd()).name == name:
                        return child
        return None

    def kill(self, name):
        """`kill -9` one part, and return once `up` has started another in its place."""
        victim = self.process(name)
        victim.kill()
        wait_until(lambda: self.process(name) not in (None, victim), what=f"a new {name} process")


@pytest.fixture
def mail_server(settings):
    """An SMTP server that this process's own Django sends to."""
    with MailServer() as server:
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.host, server.port
        yield server


@pytest.fixture(scope="module")
def product(tmp_path_factory):
    with MailServer() as mail, Product(tmp_path_factory.mktemp("product"), mail=mail) as running:
        yield running
        # Shown by pytest when the file's last test has failed.
        print(running.logs())
