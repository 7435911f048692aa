"""/healthz: whether entries can be taken. That needs the database, and neither broker nor worker."""

from collections.abc import Callable

from django.db import Error, connection
from django.http import HttpRequest, HttpResponseBase, JsonResponse

from ghgtracker.stack import schema


class HealthCheck:
    """The outermost middleware, because probes come over plain HTTP and by any host name."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response
        self.migrated = False

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.path not in ("/healthz", "/healthz/"):
            return self.get_response(request)
        problem = self._problem()
        return JsonResponse(
            {"status": problem or "ok"}, status=503 if problem else 200, headers={"Cache-Control": "no-store"}
        )

    def _problem(self) -> str | None:
        try:
            with connection.cursor() as cursor:
                cursor.execute("SHOW transaction_read_only")
                if cursor.fetchone() != ("off",):
                    return "the database is read-only"
            self.migrated = self.migrated or schema.is_migrated()
        except Error:
            return "the database is unavailable"
        return None if self.migrated else "the database needs migrating"
