"""Checking a file against a ledger, and appending it: one path, so that a preview tells the truth."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from datetime import datetime
from typing import Any

from django.db import transaction

from ledger.calc.problems import InputError
from ledger.calc.reading import Reader
from ledger.calc.totals import Tally
from ledger.drafting import Change, draft_changes
from ledger.evidence import Attachment, store_file
from ledger.factors.library import project_book
from ledger.files.chunks import CHUNK_SIZE, Progress, in_chunks
from ledger.files.describing import describe_entry, describe_tables, signature_of
from ledger.files.matching import Matcher, meter_of
from ledger.files.options import Options
from ledger.files.reading import FileReading
from ledger.journal import Draft, Journal, open_journal
from ledger.models import Action, Head, Import, ImportState
from ledger.names import known_asset
from projects.access import Access
from projects.models import Role

# Served as a download, whatever it holds.
MEDIA_TYPE = "application/octet-stream"
_SAMPLE_ENTRIES = 8


def check_file(*, by: Access, file: Import, now: datetime, progress: Progress) -> None:
    """Fills in `file` with what importing it would do. It writes no entry, and holds up nobody."""
    loader = _Loader(by, file, now)
    head = Head.objects.get(project=by.project)
    journal = Journal(by, now, head.position, head.hash)
    for changes in loader.chunks(progress):
        # Drafting stores the names that are new.
        with transaction.atomic():
            loader.draft(journal, changes)
            transaction.set_rollback(True)
    file.state = ImportState.READY if loader.finish() else ImportState.PROBLEMS


def load_file(*, by: Access, file: Import, now: datetime, progress: Progress) -> None:
    """Appends all of it, or nothing if it has any problem, and fills in `file`. Call it in a transaction."""
    loader = _Loader(by, file, now)
    with open_journal(by=by, now=now) as journal:
        before = journal.position
        evidence = [store_file(by.project, Attachment(file.name, loader.content), media_type=MEDIA_TYPE)]
        for changes in loader.chunks(progress):
            for change in changes:
                change.evidence = evidence
            drafts = loader.draft(journal, changes)
            if not loader.findings.problem_count:
                journal.write(drafts)
        if not loader.finish():
            file.state = ImportState.PROBLEMS
            transaction.set_rollback(True)
            return
    file.state, file.content = ImportState.IMPORTED, b""
    if journal.position > before:
        file.first_position, file.last_position = before + 1, journal.position


class _Loader:
    def __init__(self, by: Access, file: Import, now: datetime) -> None:
        by.require(Role.MANAGER)
        project = by.project
        self._file, self._book = file, project_book(project)
        self.content = bytes(Import.objects.values_list("content", flat=True).get(pk=file.pk))
        assets = {asset.key: known_asset(asset) for asset in project.assets.select_related("zone")}
        self._reading = self._open(Reader(self._book, project.today(now), assets))
        self.findings = self._reading.findings
        self._matcher = Matcher(project, self._book, self.findings, file_name=file.name)
        self._tally, self._added, self._revised = Tally(), 0, 0
        self._sample: list[dict[str, Any]] = []

    def _open(self, reader: Reader) -> FileReading:
        file = self._file
        reading = FileReading(self.content, Options(**file.options or {}), reader)
        file.signature = signature_of(reading)
        if file.options is None:
            earlier = Import.objects.filter(project=file.project_id, state=ImportState.IMPORTED)
            last = (
                earlier.filter(signature=file.signature).order_by("-pk").first() if file.signature else None
            )
            # Next month's workbook has other sheets.
            file.options = asdict(Options(**((last and last.options) or {}) | {"sheets": []}))
            if last and any(file.options.values()):
                reading = FileReading(self.content, Options(**file.options), reader)
                fixed = "".join(f", and {name} is “{value}”" for name, value in file.options["set"].items())
                reading.findings.add(
                    "assumed", f"Read in the same way as {last.name}, which had these headings{fixed}."
                )
        return reading

    def chunks(self, progress: Progress) -> Iterator[list[Change]]:
        done = 0
        for chunk in in_chunks(self._reading.entries(), meter_of):
            if changes := self._matcher.changes(chunk):
                yield changes
            done += len(chunk)
            is_last = len(chunk) < CHUNK_SIZE
            progress(1 if is_last else min(done / self._reading.expected_entries, 1))

    def draft(self, journal: Journal, changes: Sequence[Change]) -> list[Draft]:
        try:
            drafts = draft_changes(journal, changes, batch=self._file.batch)
        except InputError as error:
            self.findings.add_problems(error.problems)
            return []
        for change, draft in zip(changes, drafts, strict=True):
            if change.action == Action.LOG:
                self._added += 1
            else:
                self._revised += 1
            for _, _, line in draft.postings:
                self._tally.add_line(line)
            if draft.entry.notes:
                self.findings.add_notes(draft.entry.warnings, change.row or 0)
        self._sample += map(describe_entry, drafts[: _SAMPLE_ENTRIES - len(self._sample)])
        return drafts

    def finish(self) -> bool:
        """Writes the file's summary, and says whether it is free of problems."""
        self._refuse_a_second_reading()
        totals = self._tally.totals()
        totals.entries, totals.warnings = self._added, []
        problems = self.findings.problems()
        self._file.summary = {
            "added": 0 if problems else self._added,
            "revised": 0 if problems else self._revised,
            "already": self._matcher.already,
            "totals": None if problems else totals.as_json(),
            "sample": [] if problems else self._sample,
            "problems": [asdict(each) for each in problems],
            "remarks": [asdict(each) for each in self.findings.remarks()],
            "sheets": [sheet.name for sheet in self.findings.sheets.values() if sheet.name],
            "tables": describe_tables(self._reading),
            "unknown_items": [
                {"word": word, "suggestion": item} for word, item in self._reading.suggestions().items()
            ],
        }
        return not problems

    def _refuse_a_second_reading(self) -> None:
        """Under other settings the same rows look new, and would count twice."""
        file = self._file
        twins = Import.objects.filter(project=file.project_id, sha256=file.sha256, state=ImportState.IMPORTED)
        for twin in twins if self._added and not self._matcher.already else ():
            if twin.first_position and twin.options != file.options and not _other_rows(twin, file):
                message = (
                    f"This very file is already {twin}, which was read in another way. "
                    "Void that import first, so that nothing counts twice."
                )
                self.findings.add("problem", message)


def _other_rows(first: Import, second: Import) -> bool:
    """Whether two readings of one file were told to take different parts of it."""
    one, other = Options(**first.options or {}), Options(**second.options or {})
    return (one.sheets, one.skip, one.map.get("quantity")) != (
        other.sheets,
        other.skip,
        other.map.get("quantity"),
    )
