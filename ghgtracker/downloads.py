"""Sending a stored file, for the pages and the API alike."""

from collections.abc import Iterator

from django.http import HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header


def download(content: bytes, *, name: str, media_type: str, inline: bool = False) -> HttpResponse:
    return HttpResponse(content, content_type=media_type, headers=_headers(name, inline=inline))


def streamed_download(pieces: Iterator[bytes], *, name: str, media_type: str) -> StreamingHttpResponse:
    return StreamingHttpResponse(pieces, content_type=media_type, headers=_headers(name, inline=False))


def _headers(name: str, *, inline: bool) -> dict[str, str | None]:
    """The file may be a user's, so it must not run as a page of ours or stay in a shared cache."""
    return {
        "Content-Disposition": content_disposition_header(not inline, name),
        # A browser's own picture viewer needs inline styles.
        "Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "private, no-cache",
    }
