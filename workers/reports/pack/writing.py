"""Writing an issued report's audit pack, a piece at a time, so that memory stays flat."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO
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


def write_pack(report: Report, file: IO[bytes]) -> None:
    with ZipFile(file, "w") as archive:
        _Writer(report, archive).write()


class _Writer:
    def __init__(self, report: Report, archive: ZipFile) -> None:
        self.report, self.archive = report, archive
        self.projects = [project for project, _ in ledgers_of(report.content)]
        self.rates = {key: rate for project in self.projects for key, rate in rates_of(project).items()}
        self.used: dict[str, Json] = {}
        self.cited: set[str] = set()
        self.checksums: dict[str, str] = {}

    def write(self) -> None:
        content = self.report.content
        self._add("README.txt", [_README.read_bytes()])
        for suffix in MEDIA_TYPES:
            self._add(f"report.{suffix}", [self.report.file(suffix)])
        self._add(ENTRIES, self._entries())
        self._add(FACTORS, [orjson.dumps(self.used, option=_READABLE)])
        self._add(POSTINGS, posting_lines(content, records_of(content), self.rates))
        self.cited.update(*(files_named_in(used["rate"]) for used in self.used.values()))
        for sha256 in sorted(self.cited):
            if file := Evidence.objects.filter(project__in=self.projects, sha256=sha256).first():
                self._add(f"{EVIDENCE}{sha256}{_SUFFIXES.get(file.media_type, '')}", [bytes(file.content)])
        self._add(MANIFEST, [orjson.dumps({"sha256": self.checksums}, option=_READABLE)])

    def _entries(self) -> Iterator[bytes]:
        """Each line is exactly what was hashed."""
        for record in records_of(self.report.content):
            self.cited.update(file["sha256"] for file in record["evidence"])
            for key in (posting["rate"] for posting in record["postings"]):
                self.used[key] = {"project": record["project"], "rate": self.rates[key]}
            yield canonical(record) + b"\n"

    def _add(self, name: str, pieces: Iterable[bytes]) -> None:
        about, checksum = ZipInfo(name, self.report.issued_at.timetuple()[:6]), hashlib.sha256()
        about.compress_type, about.external_attr = ZIP_DEFLATED, 0o644 << 16
        with self.archive.open(about, "w", force_zip64=name in (ENTRIES, POSTINGS)) as member:
            for piece in pieces:
                checksum.update(piece)
                member.write(piece)
        self.checksums[name] = checksum.hexdigest()
