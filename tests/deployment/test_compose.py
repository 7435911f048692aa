import re
import subprocess
import sys

from tests.support.deployment import COMPOSE, SECRETS, Deployment
from tests.support.ledgers import ROOT, fill
from tests.support.smtp import MailServer
from tests.support.waiting import wait_until

RELEASED_BACKUPS = sorted((ROOT / "tests/deployment/backups").glob("*.zip"))


def test_the_file_follows_the_compose_specification():
    check = [
        sys.executable,
        "-m",
        "check_jsonschema",
        "--builtin-schema=vendor.compose-spec",
        ROOT / "compose.yaml",
    ]
    done = subprocess.run(check, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_no_secret_has_a_default_and_the_service_never_learns_the_owners():
    for name, service in COMPOSE["services"].items():
        for variable, value in service.get("environment", {}).items():
            if re.search("PASSWORD|SECRET", variable):
                assert re.fullmatch(rf"\$\{{({'|'.join(SECRETS)}):\?.*\}}", value)
            assert "OWNER" not in value or name in ("db", "migrate")


def test_the_image_runs_the_command_line_and_not_as_root():
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert re.findall(r"^USER (.+)", dockerfile, re.MULTILINE) == ["ghgtracker"]
    assert 'ENTRYPOINT ["ghgtracker"]' in dockerfile


def test_its_commands_restore_a_backup_serve_it_and_email_a_report(tmp_path):
    with MailServer() as mail, Deployment(EMAIL_URL=mail.url) as deployment:
        deployment.up("db", "redis")
        migrate = deployment.migrator()
        for command in (COMPOSE["services"]["migrate"]["command"], ["restore", RELEASED_BACKUPS[-1]]):
            done = migrate.run(*command)
            assert done.returncode == 0, done.stderr
        deployment.up("web", "worker", "beat")
        (web,) = deployment["web"]
        token = web.run("user", "add", "operator@example.org", "--admin", "--token").stdout.split()[-1]

        def api(method, route, data=None):
            return web.client.api(method, route, data, token=token)

        project = {"code": "new", "name": "New", "country": "GB", "report_recipients": ["new@example.org"]}
        assert api("POST", "projects/", project).status_code == 201
        assert api("POST", "projects/new/entries/", fill()).status_code == 201
        assert api("POST", "projects/new/reports/", {"month": "2026-03"}).status_code == 202

        assert "March 2026" in mail.wait_for(to="new@example.org")["Subject"]
        wait_until(lambda: web.client.request("GET", "/readyz").status_code == 200, what="/readyz")
        wait_until(lambda: api("GET", "status/").json()["lag_entries"] == 0, what="the totals")
        assert web.run("verify").returncode == 0
        assert web.run("backup", tmp_path / "again.zip").returncode == 0
        with deployment.connect_as_owner() as owner:
            connected = owner.execute(
                "SELECT DISTINCT usename FROM pg_stat_activity "
                "WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()"
            )
            assert connected.fetchall() == [("ghgtracker_service_ghgtracker",)]
            assert owner.info.server_version // 10000 == 15
