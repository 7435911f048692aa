"""compose.yaml's own commands and environments, run as plain processes against Debian's PostgreSQL and Redis.

This stands in for a container engine: names become loopback ports, and whatever dies is started again.
"""

import os
import pwd
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

import psutil
import psycopg
import pytest
import yaml

from ghgtracker.stack.processes import end_all, last_lines
from tests.support.ledgers import ROOT
from tests.support.stack import GHGTRACKER, Client
from tests.support.waiting import wait_until

COMPOSE = yaml.safe_load((ROOT / "compose.yaml").read_text())
POSTGRES = Path("/usr/lib/postgresql/15/bin")
SECRETS = ("DATABASE_OWNER_PASSWORD", "DATABASE_SERVICE_PASSWORD", "SECRET_KEY")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Container:
    def __init__(self, deployment, service, number):
        self.deployment, self.service, self.name = deployment, service, f"{service}-{number}"
        self.spec = COMPOSE["services"][service]
        self.home = deployment.folder / self.name
        self.home.mkdir()
        self.port = deployment.ports.get(service) or free_port()
        self.process, self.identity = None, {}
        settings = {name: self._localised(value) for name, value in self.spec.get("environment", {}).items()}
        path = os.pathsep.join([str(POSTGRES), str(Path(sys.executable).parent), os.defpath])
        self.environment = {"PATH": path, "GHGTRACKER_DATA_DIR": str(self.home / "data"), **settings}
        if service == "db":
            self._create_database()

    def start(self):
        command = [self._localised(word) for word in self.spec["command"]]
        if self.service == "db":
            command += [f"--port={self.port}", "--listen_addresses=127.0.0.1", "--unix_socket_directories="]
            # In a container the server's process id is never another's.
            (self.home / "cluster/postmaster.pid").unlink(missing_ok=True)
        elif self.service == "redis":
            command += ["--port", str(self.port), "--bind", "127.0.0.1"]
        else:
            command = [*GHGTRACKER, *command]
        with self.log.open("ab") as log:
            self.process = psutil.Popen(
                command, stdout=log, stderr=log, start_new_session=True, **self._how()
            )

    def kill(self):
        """Every process in it, at once. Frozen first, so that it starts no more meanwhile."""
        with suppress(psutil.NoSuchProcess):
            self.process.suspend()
            end_all([*self.process.children(recursive=True), self.process], signal.SIGKILL, seconds=30)

    def run(self, *arguments, stdin=""):
        """As `docker compose run SERVICE ARGUMENTS` would."""
        return self._run([*GHGTRACKER, *map(str, arguments)], input=stdin)

    def is_healthy(self):
        form, *words = map(self._localised, self.spec["healthcheck"]["test"])
        return self._run(["sh", "-c", *words] if form == "CMD-SHELL" else words).returncode == 0

    @property
    def client(self):
        return Client(self.port)

    @property
    def log(self):
        return self.deployment.folder / f"{self.name}.log"

    def _how(self):
        return {"cwd": self.home, "env": self.environment, **self.identity}

    def _run(self, command, **options):
        return subprocess.run(command, capture_output=True, text=True, timeout=180, **self._how(), **options)

    def _localised(self, text):
        def given(found):
            name, operator, default = found.groups()
            return (
                self.deployment.dot_env[name]
                if operator == "?"
                else self.deployment.dot_env.get(name, default)
            )

        ports = self.deployment.ports
        text = re.sub(r"(?<!db:)(?<!redis:)\b(5432|6379|8000)\b", str(self.port), text)
        for theirs, ours in {
            "db:5432": f"127.0.0.1:{ports['db']}",
            "redis:6379": f"127.0.0.1:{ports['redis']}",
            "0.0.0.0": "127.0.0.1",
            "/tmp/": f"{self.home}/",
        }.items():
            text = text.replace(theirs, ours)
        return re.sub(r"\$\{(\w+):([?-])([^}]*)\}", given, text).replace("$$", "$")

    def _create_database(self):
        """What the postgres image does on its first start."""
        password_file = self.home / "password"
        password_file.write_text(self.environment["POSTGRES_PASSWORD"])
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            self.identity = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            os.chown(self.home, nobody.pw_uid, nobody.pw_gid)
        self.environment["PGDATA"] = str(self.home / "cluster")
        user, name = self.environment["POSTGRES_USER"], self.environment["POSTGRES_DB"]
        options = ["--auth=scram-sha-256", "--encoding=UTF8", "--locale=C.UTF-8", "--no-sync"]
        self._run(["initdb", f"--username={user}", f"--pwfile={password_file}", *options], check=True)
        self._run(["postgres", "--single", "postgres"], input=f"CREATE DATABASE {name}\n", check=True)


class Deployment:
    def __init__(self, *, scale=None, **dot_env):
        if not (POSTGRES.is_dir() and shutil.which("redis-server")):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(
                "This needs postgresql-15 and redis-server."
            )
        # With characters that would break a URL.
        self.dot_env = {name: f"{secrets.token_hex(24)}/@:" for name in SECRETS} | dot_env
        self.scale = scale or {}
        self.ports = {"db": free_port(), "redis": free_port()}
        self.containers = []
        self.changing = threading.Lock()
        self._stopping = threading.Event()
        self._engine = threading.Thread(target=self._restart_the_dead, daemon=True)

    def __enter__(self):
        # Not under pytest's own folder, which is closed to the database's account.
        self.folder = Path(tempfile.mkdtemp(prefix="compose-"))
        self.folder.chmod(0o755)
        return self

    def __exit__(self, failure, *_):
        self._stopping.set()
        with self.changing:
            for container in self.containers:
                if container.service != "db":
                    container.kill()
            # Asked, so that it frees its shared memory.
            end_all([container.process for container in self["db"]], signal.SIGINT, seconds=30)
        if failure:
            print(*(f"{log.name}:\n{last_lines(log, 12)}" for log in self.folder.glob("*.log")), sep="\n")
        shutil.rmtree(self.folder)

    def __getitem__(self, service):
        return [container for container in self.containers if container.service == service]

    def up(self, *services):
        """Start them, and return once each passes its own health check."""
        started = [Container(self, name, n) for name in services for n in range(self.scale.get(name, 1))]
        for container in started:
            container.start()
            self.containers.append(container)
        for container in started:
            wait_until(container.is_healthy, what=f"{container.name} to be healthy", seconds=120, pause=0.5)
        if not self._engine.is_alive():
            self._engine.start()

    def migrator(self):
        return Container(self, "migrate", secrets.token_hex(2))

    def up_all(self):
        self.up("db", "redis")
        done = self.migrator().run(*COMPOSE["services"]["migrate"]["command"])
        assert done.returncode == 0, done.stderr
        self.up("web", "worker", "beat")

    def connect_as_owner(self):
        address = f"postgres://ghgtracker@127.0.0.1:{self.ports['db']}/ghgtracker"
        return psycopg.connect(address, password=self.dot_env["DATABASE_OWNER_PASSWORD"], autocommit=True)

    def _restart_the_dead(self):
        while not self._stopping.wait(0.2):
            with self.changing:
                for container in self.containers:
                    if container.process.poll() is not None and not self._stopping.is_set():
                        assert container.spec["restart"] == "unless-stopped"
                        container.start()
