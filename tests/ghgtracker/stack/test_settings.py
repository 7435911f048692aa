import email
import json
import logging
import smtplib

import pytest
from celery import Celery
from django.core.mail import send_mail
from django.db import connection
from kombu.exceptions import OperationalError

from ghgtracker.stack import environment
from ghgtracker.stack.errors import StackError
from ghgtracker.stack.logs import JsonFormatter
from workers.celery import app


@pytest.mark.parametrize(
    ("read", "text", "variable"),
    [
        (environment.database_settings, "sqlite:///db", "DATABASE_URL"),
        (environment.database_settings, "postgres://localhost", "DATABASE_URL"),
        (environment.broker_url, "localhost:6379", "REDIS_URL"),
        (environment.email_settings, "smtp://localhost:port", "EMAIL_URL"),
        (environment.base_url, "carbon.example.org", "BASE_URL"),
        (environment.base_url, "https://example.org/carbon", "BASE_URL"),
    ],
)
def test_a_malformed_url_names_its_variable(read, text, variable):
    with pytest.raises(StackError, match=variable):
        read(text)


@pytest.mark.parametrize("text", ["6,000", "0"])
def test_a_malformed_count_names_its_variable(monkeypatch, text):
    monkeypatch.setenv("API_REQUESTS_PER_MINUTE", text)
    with pytest.raises(StackError, match="API_REQUESTS_PER_MINUTE"):
        environment.count("API_REQUESTS_PER_MINUTE", default=1)


def test_a_mail_url_gives_the_usual_port_and_an_unescaped_password():
    found = environment.email_settings("smtp+tls://site:p%40ss@localhost")
    assert (found["EMAIL_PORT"], found["EMAIL_USE_TLS"], found["EMAIL_HOST_PASSWORD"]) == (587, True, "p@ss")


def test_with_no_mail_server_each_message_is_a_file(settings, tmp_path):
    settings.EMAIL_BACKEND = "ghgtracker.stack.mail.FolderBackend"
    settings.MAIL_FOLDER = tmp_path / "mail"
    for subject in ("March", "April"):
        send_mail(subject, "12 t CO₂e", None, ["client@example.org"])
    files = sorted(settings.MAIL_FOLDER.glob("*.eml"))
    assert [email.message_from_bytes(file.read_bytes())["Subject"] for file in files] == ["March", "April"]


@pytest.mark.parametrize(
    ("fault", "error", "kept"),
    [
        ("temporary", smtplib.SMTPRecipientsRefused, 0),
        ("permanent", smtplib.SMTPRecipientsRefused, 0),
        ("drop", smtplib.SMTPServerDisconnected, 0),
        ("drop-after-data", smtplib.SMTPServerDisconnected, 1),
    ],
)
def test_a_mail_servers_failure_reaches_the_sender(mail_server, fault, error, kept):
    mail_server.fail(fault, times=1)
    with pytest.raises(error):
        send_mail("March", "", None, ["client@example.org"])
    send_mail("March", "", None, ["client@example.org"])
    assert len(mail_server.messages_to("client@example.org")) == kept + 1


def test_logs_are_json_with_no_credentials():
    record = logging.makeLogRecord(
        {
            "msg": "redis://:hunter2@localhost ?password=hunter2 Token hunter2hunter2hunter2 /join/%s/",
            "args": ("hunter2" * 5,),
            "request": object(),
        }
    )
    assert json.loads(JsonFormatter().format(record))["message"] == (
        "redis://:[hidden]@localhost ?password=[hidden] Token [hidden] /join/[hidden]/"
    )


@pytest.mark.django_db
def test_healthz_answers_probes_by_any_name_and_over_plain_http(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get("/healthz", headers={"Host": "web"}).status_code == 200


@pytest.mark.django_db
@pytest.mark.parametrize("trouble", ["SET TRANSACTION READ ONLY", "DELETE FROM django_migrations"])
def test_healthz_fails_while_entries_cannot_be_taken(client, trouble):
    connection.cursor().execute(trouble)
    assert client.get("/healthz").status_code == 503


def test_publishing_to_a_dead_broker_fails_without_waiting(monkeypatch, tmp_path):
    monkeypatch.setattr("kombu.utils.functional.sleep", lambda seconds: pytest.fail("It waited to retry."))
    publisher = Celery(set_as_current=False, fixups=[])
    publisher.conf.update(
        broker_url=f"redis+socket://{tmp_path}/gone",
        broker_transport_options=app.conf.broker_transport_options,
        task_publish_retry=app.conf.task_publish_retry,
    )
    with pytest.raises(OperationalError):
        publisher.send_task("totals.sweep")
