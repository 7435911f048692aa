"""Sending a stored file, for the pages and the API alike."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header


def download(content: bytes, *, name: str, media_type: str, inline: bool = False) -> HttpResponse:
    """The file may be a user's, so it must not run as a page of ours or stay in a shared cache."""
    headers = {
        "Content-Disposition": content_disposition_header(not inline, name),
        "Content-Security-Policy": "sandbox; default-src 'none'",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "private, no-cache",
    }
    return HttpResponse(content, content_type=media_type, headers=headers)
