"""/healthz says whether entries can be taken, which needs only the database; /readyz, whether all works."""

from collections.abc import Callable

from django.db import Error, connection
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.utils import timezone

from ghgtracker.stack import schema
from workers.monitoring import status


class HealthCheck:
    """The outermost middleware, because probes come over plain HTTP and by any host name."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response
        self.migrated = False

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        probe = request.path.removesuffix("/")
        if probe not in ("/healthz", "/readyz"):
            return self.get_response(request)
        try:
            problem = self._database_problem() or (_background_problem() if probe == "/readyz" else None)
        except Error:
            problem = "the database is unavailable"
        return JsonResponse(
            {"status": problem or "ok"}, status=503 if problem else 200, headers={"Cache-Control": "no-store"}
        )

    def _database_problem(self) -> str | None:
        with connection.cursor() as cursor:
            cursor.execute("SHOW transaction_read_only")
            if cursor.fetchone() != ("off",):
                return "the database is read-only"
        self.migrated = self.migrated or schema.is_migrated()
        return None if self.migrated else "the database needs migrating"


def _background_problem() -> str | None:
    if not status.is_broker_reachable():
        return "the broker is unavailable"
    silence = status.seconds_of_silence(timezone.now())
    if silence is None or silence > status.LONGEST_SILENCE_SECONDS:
        return "beat and the workers have not been heard from"
    return None
