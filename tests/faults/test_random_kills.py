"""Clients write and retry while parts are killed at random. FAULT_KILLS=200 makes the long run."""

import http.client
import os
import random
import threading
import time
from collections import Counter
from datetime import UTC, datetime
from decimal import Decimal

import psycopg

from ledger.calc.months import add_months
from tests.support.deployment import Deployment
from tests.support.ledgers import calc, fill
from tests.support.smtp import MailServer
from tests.support.waiting import wait_until

KILLS = int(os.environ.get("FAULT_KILLS", "10"))
SEED = int(os.environ.get("FAULT_SEED", "1"))
PARTS = ["web", "worker", "beat", "redis", "db"]
# One for each round of kills, which begins by making it older, so that its reports fall due among them.
PROJECTS = [f"site-{number}" for number in range(0, KILLS, len(PARTS))]
MONTHS_DUE = 3
# Due whatever today is.
LATEST_MONTH = add_months(datetime.now(UTC).date(), -2)

WITH_CODE = "JOIN projects_project project ON project.id = project_id"
UNFINISHED = """
    SELECT 1 FROM ledger_head head LEFT JOIN workers_checkpoint folded USING (project_id)
    WHERE coalesce(folded.position, 0) <> head.position
    UNION ALL SELECT 1 FROM workers_reportrequest WHERE next_attempt_at IS NOT NULL
    UNION ALL SELECT 1 FROM workers_delivery WHERE state IN ('pending', 'sending')
"""


class Writer(threading.Thread):
    """Sends each entry to either web server until one acknowledges it."""

    def __init__(self, number, deployment, token):
        super().__init__(daemon=True)
        self.number, self.webs, self.token = number, deployment["web"], token
        self.chance = random.Random(f"{SEED} {number}")
        self.acknowledged, self.retries, self.surprises = {}, 0, []
        self.stopping = threading.Event()

    def run(self):
        while not self.stopping.wait(0.1):
            key, code = f"{self.number}-{len(self.acknowledged)}", self.chance.choice(PROJECTS)
            day = add_months(LATEST_MONTH, -self.chance.randrange(6)).replace(day=self.chance.randint(1, 28))
            entry = fill(self.chance.randint(20, 150), day.isoformat(), id=key)
            while not (answer := self._send(code, entry)):
                self.retries += 1
                time.sleep(0.2)
            self.acknowledged[key] = (code, answer["position"], entry)

    def _send(self, code, entry):
        try:
            answer = self.chance.choice(self.webs).client.api(
                "POST", f"projects/{code}/entries/", entry, token=self.token
            )
        except (OSError, http.client.HTTPException):
            return None
        if answer.status_code not in (200, 201, 503):
            self.surprises.append((answer.status_code, answer.content[:200]))
        return answer.json() if answer.status_code in (200, 201) else None


def query(deployment, statement, parameters=()):
    def answered():
        try:
            with deployment.connect_as_owner() as owner:
                return [owner.execute(statement, parameters).fetchall()]
        except psycopg.OperationalError:
            return None

    return wait_until(answered, what="PostgreSQL", seconds=120, pause=0.3)[0]


def open_projects(web):
    token = web.run("user", "add", "admin@example.org", "--admin", "--token").stdout.split()[-1]
    for code in PROJECTS:
        project = {"code": code, "name": code, "factor_sets": ["hk-2008"]}
        recipients = {"report_recipients": [f"{code}@example.org"]}
        assert web.client.api("POST", "projects/", project | recipients, token=token).status_code == 201
    return token


def kill_at_random(deployment):
    chance, opened = random.Random(SEED), add_months(LATEST_MONTH, 1 - MONTHS_DUE).replace(day=15)
    for code in PROJECTS:
        query(
            deployment,
            "UPDATE projects_project SET created_at = %s WHERE code = %s RETURNING 1",
            [opened, code],
        )
        for part in chance.sample(PARTS, len(PARTS)):
            time.sleep(chance.uniform(0.2, 5))
            victim = chance.choice(deployment[part])
            wait_until(lambda victim=victim: victim.process.poll() is None, what=f"{part} to be restarted")
            with deployment.changing:
                victim.kill()


def assert_each_entry_is_stored_once(deployment, acknowledged, token):
    stored = query(deployment, f"SELECT key, code, position FROM ledger_entry {WITH_CODE}")
    assert sorted(stored) == sorted(
        (key, code, position) for key, (code, position, _) in acknowledged.items()
    )
    web = deployment["web"][0]
    for code in PROJECTS:
        totals = web.client.api("GET", f"projects/{code}/totals/", token=token).json()
        own = [
            entry | {"date": "2026-01-01"} for project, _, entry in acknowledged.values() if project == code
        ]
        assert Decimal(totals["total_kg"]) == calc(*own).total_kg
    assert web.run("verify").returncode == 0


def assert_each_report_went_once(deployment, mail):
    """Returns the deliveries' states. One that was cut off while sending is marked as unknown."""
    months = [f"{add_months(LATEST_MONTH, -back):%Y-%m}" for back in range(MONTHS_DUE)]
    due = sorted((code, month, 1) for code in PROJECTS for month in months)

    def issued():
        return sorted(
            query(
                deployment,
                f"SELECT code, key, revision FROM workers_report {WITH_CODE} WHERE key = ANY(%s)",
                [months],
            )
        )

    wait_until(
        lambda: len(issued()) >= len(due) and not query(deployment, UNFINISHED),
        what="the workers",
        seconds=600,
        pause=1,
    )
    assert issued() == due
    states = Counter(state for (state,) in query(deployment, "SELECT state FROM workers_delivery"))
    received = Counter(message["Subject"] for message in mail.messages)
    assert states.keys() <= {"sent", "unknown"}
    assert set(received.values()) == {1}
    assert (
        states["sent"]
        <= len(received)
        <= states.total()
        == len(query(deployment, "SELECT 1 FROM workers_report"))
    )
    return states


def test_nothing_acknowledged_is_lost_or_doubled_and_it_recovers_unaided():
    options = {"scale": {"web": 2, "worker": 2}, "WEB_CONCURRENCY": "1", "WORKER_CONCURRENCY": "1"}
    with MailServer() as mail, Deployment(EMAIL_URL=mail.url, **options) as deployment:
        deployment.up_all()
        token = open_projects(deployment["web"][0])
        writers = [Writer(number, deployment, token) for number in range(4)]
        for writer in writers:
            writer.start()

        kill_at_random(deployment)

        for writer in writers:
            writer.stopping.set()
        for writer in writers:
            writer.join(120)
            assert (writer.is_alive(), writer.surprises) == (False, [])
        acknowledged = {key: each for writer in writers for key, each in writer.acknowledged.items()}
        retries = sum(writer.retries for writer in writers)
        assert retries > 0
        for container in deployment.containers:
            wait_until(container.is_healthy, what=f"{container.name} to be healthy", pause=0.5)
        states = assert_each_report_went_once(deployment, mail)
        assert_each_entry_is_stored_once(deployment, acknowledged, token)
        print(f"{KILLS} kills, {len(acknowledged)} entries, {retries} retries, deliveries {dict(states)}")
