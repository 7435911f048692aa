from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import render


class LimitRequestSize:
    """Django limits a form's fields but not its files, which it would write to disk whatever their size."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        length = request.META.get("CONTENT_LENGTH") or "0"
        if not str(length).isdecimal() or int(length) <= settings.LARGEST_REQUEST_BYTES:
            return self.get_response(request)
        detail = f"A request may hold {settings.LARGEST_REQUEST_BYTES // 1024**2} MB. Send it in parts."
        if request.path.startswith("/api/"):
            return JsonResponse({"detail": detail}, status=413)
        return render(request, "400.html", {"detail": detail}, status=413)
