"""Photos and PDFs of dockets: checked by content, stored once, and cited by hash."""

import hashlib
import io
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.http import Http404
from PIL import Image

from ledger.calc.problems import InputError, quoted
from ledger.models import Entry, Evidence
from projects.models import Project

LARGEST_BYTES = 10 * 1024 * 1024
MOST_FILES = 5
_MOST_PIXELS = 64_000_000
_PICTURES = {"JPEG": "image/jpeg", "MPO": "image/jpeg", "PNG": "image/png", "WEBP": "image/webp"}


class Attachment(NamedTuple):
    name: str
    content: bytes


def store_attachments(project: Project, attachments: Sequence[Attachment]) -> list[dict[str, Any]]:
    """Raises InputError, on the field `evidence`, unless each is a photo or a PDF within the limits."""
    if len(attachments) > MOST_FILES:
        raise InputError.at("evidence", f"Attach at most {MOST_FILES} files at a time.")
    cited = [
        store_file(project, attachment, media_type=_media_type(attachment)) for attachment in attachments
    ]
    return list({file["sha256"]: file for file in cited}.values())


def store_file(project: Project, file: Attachment, *, media_type: str) -> dict[str, Any]:
    """Keep any file, unchecked, and return how an entry cites it."""
    sha256 = hashlib.sha256(file.content).hexdigest()
    copy = Evidence(project=project, sha256=sha256, media_type=media_type, content=file.content)
    Evidence.objects.bulk_create([copy], ignore_conflicts=True)
    name = safe_name(file.name)
    return {"sha256": sha256, "name": name or "docket", "media_type": media_type, "size": len(file.content)}


def safe_name(name: str) -> str:
    return "".join(letter for letter in name if letter.isprintable() and letter not in "/\\")[-120:]


def cited_file(entry: Entry, sha256: str) -> tuple[Attachment, str]:
    """A file that the entry's history cites, and its media type, both as the chain has them."""
    for file in (file for each in entry.history() for file in each.evidence):
        if file["sha256"] == sha256:
            content = Evidence.objects.get(project=entry.project_id, sha256=sha256).content
            return Attachment(file["name"], bytes(content)), file["media_type"]
    raise Http404("This entry has no such file.")


def _media_type(attachment: Attachment) -> str:
    name, content = quoted(attachment.name), attachment.content
    if len(content) > LARGEST_BYTES:
        raise InputError.at(
            "evidence", f"{name} is over {LARGEST_BYTES // 1024**2} MB. Send a smaller photo."
        )
    if content.startswith(b"%PDF-") and b"%%EOF" in content[-2048:]:
        return "application/pdf"
    try:
        with Image.open(io.BytesIO(content), formats=["JPEG", "PNG", "WEBP"]) as picture:
            # Decoding finds a cut-off file; a small draft keeps that quick for a JPEG.
            picture.draft("L", (64, 64))
            if picture.width * picture.height > _MOST_PIXELS:
                raise ValueError("too large to decode")
            picture.load()
            return _PICTURES[str(picture.format)]
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError.at(
            "evidence", f"{name} is not a whole JPEG, PNG, WebP or PDF file. Take the photo again."
        ) from None
