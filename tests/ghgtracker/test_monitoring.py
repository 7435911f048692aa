from datetime import timedelta

from django.utils import timezone

from tests.support.api import client_for
from tests.support.ledgers import fill
from workers.celery import app
from workers.monitoring.models import Heartbeat
from workers.monitoring.tasks import heartbeat
from workers.totals.folding import fold_project


def test_readiness_needs_a_recent_heartbeat_and_health_does_not(client, db):
    heartbeat()
    heartbeat()
    assert client.get("/readyz").status_code == 200
    Heartbeat.objects.update(at=timezone.now() - timedelta(minutes=6))
    assert (client.get("/readyz").status_code, client.get("/healthz").status_code) == (503, 200)


def test_readiness_names_a_dead_broker(client, db, monkeypatch, tmp_path):
    heartbeat()
    monkeypatch.setitem(app.conf, "broker_write_url", f"redis+socket://{tmp_path}/none")
    assert client.get("/readyz").json() == {"status": "the broker is unavailable"}


def test_the_status_counts_entries_that_are_not_yet_folded(site, admin):
    site.log(fill())
    fold_project(site.project.pk)
    site.log_all([fill(), fill()])
    status = client_for(admin).get("/api/v1/status/").json()
    assert (status["lagging_projects"], status["lag_entries"], status["workers_silent_seconds"]) == (
        1,
        2,
        None,
    )


def test_an_oversized_request_is_refused_unread(client, settings):
    settings.LARGEST_REQUEST_BYTES = 1024**2
    for path in ("/login/", "/api/v1/projects/"):
        response = client.post(path, {"username": "x" * 1024**2})
        assert (response.status_code, b"may hold 1 MB" in response.content) == (413, True)
