"""Checking an audit pack by itself. Needs no Django, no server and no database.

Its checksums only find accidents, since anyone can rewrite them. So everything is also traced to the head
hash: the entries by their chain, factors and evidence by the hashes that entries hold, the figures by
summing the postings, and the PDF and workbook by making them again.
"""

import hashlib
import io
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from zipfile import BadZipFile, ZipFile

import orjson

from ledger import chain
from workers.reports.figures.computing import FORMAT, wrong_figures
from workers.reports.figures.facts import Json
from workers.reports.figures.replaying import Replay
from workers.reports.pack.layout import (
    ENTRIES,
    EVIDENCE,
    FACTORS,
    MANIFEST,
    POSTINGS,
    files_named_in,
    posting_lines,
)
from workers.reports.render.pdf import render_pdf
from workers.reports.render.release import RENDERER
from workers.reports.render.workbook import render_workbook

_FILES = ("README.txt", "report.json", "report.pdf", "report.xlsx", ENTRIES, FACTORS, POSTINGS, MANIFEST)
_UNREADABLE = (BadZipFile, zlib.error, EOFError, RuntimeError)
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError)


@dataclass
class Verdict:
    faults: list[str] = field(default_factory=list)
    report: Json = field(default_factory=dict)
    # Another release lays a report out differently, so the files that it made cannot be made again.
    files_were_remade: bool = False


def check_pack(
    pack: Path | IO[bytes], *, head: str = "", progress: Callable[[int, int], None] = lambda done, total: None
) -> Verdict:
    """`head` is a hash from outside the pack, which one of its entries must have."""
    verdict = Verdict()
    try:
        with ZipFile(pack) as archive:
            for fault in _Checker(archive, verdict, head, progress).faults():
                verdict.faults.append(fault)
    except _UNREADABLE as error:
        verdict.faults.append(f"it cannot be read as a zip file ({error})")
    except _MALFORMED as error:
        verdict.faults.append(f"its data is not in the form of an audit pack ({error!r:.100})")
    return verdict


class _Checker:
    def __init__(
        self, archive: ZipFile, verdict: Verdict, head: str, progress: Callable[[int, int], None]
    ) -> None:
        self.archive, self.verdict, self.progress = archive, verdict, progress
        self.names = [name for name in archive.namelist() if not name.endswith("/")]
        self.unseen_head = head
        self.evidence: set[str] = set()
        self.cited: set[str] = set()
        self.used: set[str] = set()

    def faults(self) -> Iterator[str]:
        if missing := [name for name in _FILES if name not in self.names]:
            yield f"it has no {', '.join(missing)}"
            return
        self.verdict.report = report = orjson.loads(self.archive.read("report.json"))
        if report["format"] != FORMAT:
            yield f"its format, {report['format']}, is unknown to this release"
            return
        yield from self._checksums()
        factors = orjson.loads(self.archive.read(FACTORS))
        yield from (
            f"factor {key} has been altered" for key, used in factors.items() if chain.digest(used) != key
        )
        rates = {key: used["rate"] for key, used in factors.items()}
        replay = Replay(report, rates)
        yield from self._chains(report, replay)
        if self.unseen_head:
            yield f"none of its entries has the hash {self.unseen_head}"
        yield from (f"factor {key} is missing" for key in sorted(self.used - rates.keys()))
        yield from (f"no posting uses factor {key}" for key in sorted(rates.keys() - self.used))
        for sha256 in sorted(set(report["factor_evidence"]) - self.evidence):
            yield f"a factor's evidence, {sha256}, is missing or altered"
        self.cited.update(*map(files_named_in, rates.values()))
        yield from (f"nothing cites {EVIDENCE}{sha256}" for sha256 in sorted(self.evidence - self.cited))
        yield from (f"report.json: {fault}" for fault in wrong_figures(report, replay.facts()))
        # Once something is wrong, that these differ too would say nothing more.
        if not self.verdict.faults:
            yield from self._derived_files(report, rates)

    def _checksums(self) -> Iterator[str]:
        listed = orjson.loads(self.archive.read(MANIFEST))["sha256"]
        yield from (f"{name} is missing" for name in listed if name not in self.names)
        if len(set(self.names)) != len(self.names):
            yield "it holds two files of the same name"
        for name in self.names:
            sha256 = _sha256(self.archive, name)
            if name.startswith(EVIDENCE) and name.removeprefix(EVIDENCE).partition(".")[0] == sha256:
                self.evidence.add(sha256)
            elif name not in _FILES:
                yield (
                    f"{name} has been altered"
                    if name.startswith(EVIDENCE)
                    else f"{name} does not belong in it"
                )
            if name != MANIFEST and listed.get(name) != sha256:
                yield f"{name} does not match its checksum"

    def _chains(self, report: Json, replay: Replay) -> Iterator[str]:
        total, done = sum(ledger["position"] for ledger in report["ledgers"]), 0
        with self.archive.open(ENTRIES) as file:
            for ledger in report["ledgers"]:
                code, last = ledger["project"], chain.GENESIS
                for position in range(1, ledger["position"] + 1):
                    line = file.readline().removesuffix(b"\n")
                    record = orjson.loads(line) if line else {}
                    if (record.get("project"), record.get("position")) != (code, position):
                        yield f"{code} position {position}: the entry is missing"
                        return
                    if record["previous"] != last:
                        yield f"{code} position {max(position - 1, 1)}: the entry does not match its hash"
                    last = hashlib.sha256(line).hexdigest()
                    self.unseen_head = "" if last == self.unseen_head else self.unseen_head
                    yield from (f"{code} position {position}: {fault}" for fault in self._citations(record))
                    replay.add(record)
                    self.progress(done := done + 1, total)
                if last != ledger["head_hash"]:
                    yield f"{code} position {ledger['position']}: the entry does not match the head hash"
            if file.read(1):
                yield f"{ENTRIES} goes on beyond the report's position"

    def _citations(self, record: chain.Record) -> Iterator[str]:
        self.used.update(posting["rate"] for posting in record["postings"])
        for file in record["evidence"]:
            if file["sha256"] not in self.evidence and file["sha256"] not in self.cited:
                yield f"its evidence {file['name']!r} is missing or altered"
            self.cited.add(file["sha256"])

    def _records(self) -> Iterator[chain.Record]:
        with self.archive.open(ENTRIES) as file:
            yield from map(orjson.loads, file)

    def _derived_files(self, report: Json, rates: dict[str, Json]) -> Iterator[str]:
        postings = hashlib.sha256()
        for line in posting_lines(report, self._records(), rates):
            postings.update(line)
        if postings.hexdigest() != _sha256(self.archive, POSTINGS):
            yield f"{POSTINGS} is not what the entries give"
        pdf = self.archive.read("report.pdf")
        if _sha256(self.archive, "report.json").encode() not in pdf:
            yield "report.json is not the report that report.pdf was made from"
        elif report["renderer"] == RENDERER:
            self.verdict.files_were_remade = True
            if render_pdf(report) != pdf:
                yield "report.pdf is not what the report gives"
            workbook = render_workbook(report, self._records(), rates)
            if _parts(workbook) != _parts(self.archive.read("report.xlsx")):
                yield "report.xlsx is not what the report gives"


def _parts(workbook: bytes) -> list[tuple[str, str]]:
    """Compared unpacked, since hosts compress the same bytes differently."""
    with ZipFile(io.BytesIO(workbook)) as archive:
        return [(name, _sha256(archive, name)) for name in archive.namelist()]


def _sha256(archive: ZipFile, name: str) -> str:
    checksum = hashlib.sha256()
    with archive.open(name) as file:
        while piece := file.read(1 << 20):
            checksum.update(piece)
    return checksum.hexdigest()
