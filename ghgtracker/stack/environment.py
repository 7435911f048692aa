"""Turns the environment into settings. No message repeats a value: it may hold a password."""

import os
from typing import Any
from urllib.parse import urlsplit

import environ
import psycopg
from psycopg.conninfo import conninfo_to_dict

from ghgtracker.stack.errors import StackError

SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 587, "smtp+ssl": 465}


def database_settings(url: str) -> dict[str, Any]:
    """Read with libpq's own parser, so that a URL means here what it means to `psql`."""
    problem = "DATABASE_URL must name a PostgreSQL database, like postgres://user:password@host:5432/name."
    try:
        parts: dict[str, Any] = conninfo_to_dict(url)
    except psycopg.Error:
        raise StackError(problem) from None
    if not parts.get("dbname"):
        raise StackError(problem)
    return {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": parts.pop("dbname"),
        **{name.upper(): parts.pop(name, "") for name in ("user", "password", "host", "port")},
        # Django turns prepared statements off unless a threshold is given. Only `quick_rows` uses them.
        "OPTIONS": {"connect_timeout": 5, "prepare_threshold": 0, **parts},
    }


def broker_url(url: str) -> str:
    if url.startswith("unix://"):
        return "redis+socket://" + url.removeprefix("unix://").replace("?db=", "?virtual_host=")
    if not url.startswith("redis+socket://") and not _is_address(url, "redis", "rediss"):
        raise StackError("REDIS_URL must look like redis://host:6379/0.")
    if url.startswith("rediss://") and "ssl_cert_reqs" not in url:
        # Celery would otherwise accept any certificate.
        return f"{url}{'&' if '?' in url else '?'}ssl_cert_reqs=required"
    return url


def email_settings(url: str) -> dict[str, Any]:
    if not _is_address(url, *SMTP_PORTS):
        raise StackError(
            "EMAIL_URL must look like smtp://host:25, smtp+tls://user:password@host:587 "
            "or smtp+ssl://user:password@host:465."
        )
    found = environ.Env.email_url_config(url)
    found["EMAIL_PORT"] = found["EMAIL_PORT"] or SMTP_PORTS[urlsplit(url).scheme]
    if urlsplit(url).scheme == "smtps" and found["EMAIL_PORT"] == 465:
        # That port speaks TLS from the first byte, so STARTTLS would only hang.
        found |= {"EMAIL_USE_TLS": False, "EMAIL_USE_SSL": True}
    return {name: value for name, value in found.items() if name.startswith("EMAIL_") and value}


def base_url(url: str) -> str:
    if not _is_address(url, "http", "https") or urlsplit(url).path.strip("/"):
        raise StackError("BASE_URL must look like https://carbon.example.org, with no path.")
    return url.rstrip("/")


def log_level(name: str) -> str:
    if name.lower() not in ("debug", "info", "warning", "error"):
        raise StackError("LOG_LEVEL must be debug, info, warning or error.")
    return name.upper()


def count(name: str, *, default: int) -> int:
    text = os.environ.get(name) or str(default)
    if not text.isdecimal() or int(text) < 1:
        raise StackError(f"{name} must be a whole number, 1 or more.")
    return int(text)


def _is_address(url: str, *schemes: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in schemes and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False
