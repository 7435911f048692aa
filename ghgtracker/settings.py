"""Settings, read from the environment and safe for production by default.

Importing this module writes no file and reaches no server. The embedded parts are filled in by
`ghgtracker.cli.database` and by `up`. docs/running.md lists the variables.
"""

import os
import secrets
from pathlib import Path
from urllib.parse import urlsplit

from django.http.request import split_domain_port

from ghgtracker.api import config as api_config
from ghgtracker.api.config import *  # noqa: F403
from ghgtracker.stack import environment
from ghgtracker.stack.folder import DataFolder
from ghgtracker.web import config as web_config
from ghgtracker.web.config import *  # noqa: F403

DEBUG = os.environ.get("GHGTRACKER_DEBUG") == "1"
# The throwaway key serves commands that sign nothing, such as `check` and `makemigrations`.
SECRET_KEY = os.environ.get("SECRET_KEY") or secrets.token_urlsafe(50)

BASE_URL = environment.base_url(os.environ.get("BASE_URL") or "http://127.0.0.1:8000")
_address = urlsplit(BASE_URL)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", split_domain_port(_address.netloc)[0]]
ALLOWED_HOSTS += os.environ.get("ALLOWED_HOSTS", "").replace(",", " ").split()
CSRF_TRUSTED_ORIGINS = [f"{_address.scheme}://{_address.netloc}"]

if _address.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True

INSTALLED_APPS = [
    "ghgtracker.web",
    "ghgtracker.api",
    "workers",
    "ledger",
    "projects",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]
INSTALLED_APPS = list(dict.fromkeys([*INSTALLED_APPS, *web_config.WEB_APPS, *api_config.API_APPS]))

MIDDLEWARE = [
    "ghgtracker.health.HealthCheck",
    "django.middleware.security.SecurityMiddleware",
    "ghgtracker.stack.compression.CompressText",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "ghgtracker.request_size.LimitRequestSize",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    *web_config.WEB_MIDDLEWARE,
]

# Room for the largest import. Each kind of upload has a lower limit of its own.
LARGEST_REQUEST_BYTES = 128 * 1024 * 1024

ROOT_URLCONF = "ghgtracker.urls"
WSGI_APPLICATION = "ghgtracker.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                *web_config.WEB_CONTEXT_PROCESSORS,
            ]
        },
    }
]

# With no URL, the host is a socket folder that cannot exist, so that nothing reaches another database.
_database = environment.database_settings(os.environ.get("DATABASE_URL") or "dbname=none host=/dev/null")
DATABASES = {"default": {**_database, "CONN_MAX_AGE": None, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

BROKER_URL = (
    environment.broker_url(os.environ["REDIS_URL"]) if os.environ.get("REDIS_URL") else "memory://none"
)

AUTH_USER_MODEL = "projects.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]

MAIL_FOLDER: Path | None = None
if os.environ.get("EMAIL_URL"):
    globals().update(environment.email_settings(os.environ["EMAIL_URL"]))
else:
    MAIL_FOLDER = DataFolder.from_environment().mail
    EMAIL_BACKEND = "ghgtracker.stack.mail.FolderBackend"
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = os.environ.get("DEFAULT_FROM_EMAIL") or "ghgtracker <ghgtracker@localhost>"

LANGUAGE_CODE = "en-gb"
USE_I18N = False
TIME_ZONE = "UTC"
USE_TZ = True

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "ghgtracker.stack.logs.JsonFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {
        "handlers": ["stderr"],
        "level": environment.log_level(os.environ.get("LOG_LEVEL") or "warning"),
    },
    "loggers": {"django": {"handlers": [], "level": "INFO"}},
}
