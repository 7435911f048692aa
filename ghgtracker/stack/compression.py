"""Compresses pages and static files as they are served, so there is no build step to run or forget."""

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.middleware.gzip import GZipMiddleware

TEXT = ("text/", "application/json", "application/manifest+json", "image/svg+xml")
# A body that fits in one packet gains nothing.
SMALLEST_BYTES = 1400


class CompressText(GZipMiddleware):
    def process_request(self, request: HttpRequest) -> None:
        # Compressing marks an ETag as weak, and whitenoise would not know it again.
        if request.path.startswith(str(settings.STATIC_URL)) and "HTTP_IF_NONE_MATCH" in request.META:
            request.META["HTTP_IF_NONE_MATCH"] = request.META["HTTP_IF_NONE_MATCH"].removeprefix("W/")

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        is_text = response.get("Content-Type", "").startswith(TEXT)
        is_small = int(response.get("Content-Length", str(SMALLEST_BYTES))) < SMALLEST_BYTES
        if response.status_code != 200 or not is_text or is_small:
            return response
        return super().process_response(request, response)
