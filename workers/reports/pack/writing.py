"""Writing an issued report's audit pack, a piece at a time, so that memory stays flat."""

import hashlib
import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import orjson

from ledger.chain import canonical
from ledger.models import Evidence
from workers.reports.figures.facts import Json
from workers.reports.files import MEDIA_TYPES
from workers.reports.models import Report
from workers.reports.pack.layout import (
    ENTRIES,
    EVIDENCE,
    FACTORS,
    MANIFEST,
    POSTINGS,
    files_named_in,
    posting_lines,
)
from workers.reports.querying import ledgers_of, rates_of, records_of

_README = Path(__file__).parent / "README.txt"
_SUFFIXES = {
    "image/jpeg": ".jpg",
    "image/png": ".png",
    "image/webp": ".webp",
    "application/pdf": ".pdf",
    "text/csv": ".csv",
    MEDIA_TYPES["xlsx"]: ".xlsx",
}
_READABLE = orjson.OPT_INDENT_2 | orjson.OPT_SORT_KEYS


class _Outlet(io.RawIOBase):
    """Holds what the zip has written until it is taken."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write(self, piece: Any) -> int:
        self._pieces.append(bytes(piece))
        return len(piece)

    def take(self) -> list[bytes]:
        pieces, self._pieces = self._pieces, []
        return pieces


def pack_pieces(report: Report) -> Iterator[bytes]:
    """The zip as it is made, so that a long ledger's download starts at once."""
    outlet, checksums = _Outlet(), {}
    with ZipFile(outlet, "w") as archive:
        for name, pieces in _Contents(report).files():
            checksum = hashlib.sha256()
            with archive.open(_about(name, report), "w", force_zip64=name in (ENTRIES, POSTINGS)) as member:
                for piece in pieces:
                    checksum.update(piece)
                    member.write(piece)
                    yield from outlet.take()
            checksums[name] = checksum.hexdigest()
        archive.writestr(_about(MANIFEST, report), orjson.dumps({"sha256": checksums}, option=_READABLE))
    yield from outlet.take()


def _about(name: str, report: Report) -> ZipInfo:
    about = ZipInfo(name, report.issued_at.timetuple()[:6])
    about.compress_type, about.external_attr = ZIP_DEFLATED, 0o644 << 16
    return about


class _Contents:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.projects = [project for project, _ in ledgers_of(report.content)]
        self.rates = {key: rate for project in self.projects for key, rate in rates_of(project).items()}
        self.used: dict[str, Json] = {}
        self.cited: set[str] = set()

    def files(self) -> Iterator[tuple[str, Iterable[bytes]]]:
        """Read each before taking the next: the entries say which factors and evidence follow."""
        content = self.report.content
        yield "README.txt", [_README.read_bytes()]
        for suffix in MEDIA_TYPES:
            yield f"report.{suffix}", [self.report.file(suffix)]
        yield ENTRIES, self._entries()
        yield FACTORS, [orjson.dumps(self.used, option=_READABLE)]
        yield POSTINGS, posting_lines(content, records_of(content), self.rates)
        self.cited.update(*(files_named_in(used["rate"]) for used in self.used.values()))
        for sha256 in sorted(self.cited):
            if file := Evidence.objects.filter(project__in=self.projects, sha256=sha256).first():
                yield f"{EVIDENCE}{sha256}{_SUFFIXES.get(file.media_type, '')}", [bytes(file.content)]

    def _entries(self) -> Iterator[bytes]:
        """Each line is exactly what was hashed."""
        for record in records_of(self.report.content):
            self.cited.update(file["sha256"] for file in record["evidence"])
            for key in (posting["rate"] for posting in record["postings"]):
                self.used[key] = {"project": record["project"], "rate": self.rates[key]}
            yield canonical(record) + b"\n"
