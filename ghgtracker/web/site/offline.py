"""What the browser needs in order to work with no signal."""

import hashlib
import json
from functools import cache
from pathlib import Path

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.templatetags.static import static
from django.views.decorators.cache import cache_control, never_cache
from django.views.decorators.http import require_safe

_FOLDER = Path(__file__).parents[1] / "static/ghgtracker"
_KEPT = (
    "frame.css",
    "parts.css",
    "site.css",
    "frame.js",
    "outbox.js",
    "site.js",
    "waste_help.js",
    "icons.svg",
    "logo.svg",
)


@require_safe
@cache_control(no_cache=True)
def service_worker(request: HttpRequest) -> HttpResponse:
    """At the root, so that it may serve every page."""
    return HttpResponse(_service_worker(), content_type="text/javascript")


@cache
def _service_worker() -> str:
    # A changed file changes this script, which makes browsers fetch them all again.
    version = hashlib.sha256(b"".join((_FOLDER / name).read_bytes() for name in _KEPT)).hexdigest()[:16]
    files = {name: static(f"ghgtracker/{name}") for name in _KEPT}
    settings = json.dumps({"version": version, "files": files})
    return f"const SETTINGS = {settings};\n{(_FOLDER / 'service_worker.js').read_text(encoding='utf-8')}"


@require_safe
@never_cache
def session(request: HttpRequest) -> HttpResponse:
    """Who is signed in now, and a fresh token: the ones in a kept page may be days old."""
    return JsonResponse({"user": str(request.user.pk or ""), "csrf": get_token(request)})


@require_safe
def no_signal(request: HttpRequest) -> HttpResponse:
    return render(request, "site/no_signal.html")
