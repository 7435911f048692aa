"""What a manager can ask of an import. Each step is noted in the database, and a worker then takes it."""

import hashlib
from collections.abc import Collection
from dataclasses import asdict
from datetime import datetime

from django.db.models.functions import Length
from django.http import Http404

from ledger.amending import read_reason
from ledger.evidence import Attachment, safe_name
from ledger.files.limits import check_size
from ledger.files.options import Options
from ledger.models import Evidence, Import, ImportState
from ledger.models.imports import DRAFT_STATES
from ledger.refusals import ConflictError
from projects.access import Access
from projects.models import Project, Role
from workers.imports.running import run_import
from workers.waking import wake

# Checking this much takes a second or so, which is quicker than waiting for a worker.
CHECKED_AT_ONCE_BYTES = 100_000


def import_at(project: Project, number: int) -> Import:
    if (file := Import.objects.filter(project=project, pk=number).first()) is None:
        raise Http404("This project has no import of that number.")
    return file


def original_of(file: Import) -> Attachment:
    kept = Evidence.objects.filter(project=file.project_id, sha256=file.sha256)
    return Attachment(file.name, bytes(file.content or kept.values_list("content", flat=True).first() or b""))


def store_upload(
    *, by: Access, upload: Attachment, options: Options | None, commit: bool, now: datetime
) -> Import:
    """With no options, it is read like the last import that had its headings. Raises InputError."""
    by.require(Role.MANAGER)
    check_size(len(upload.content))
    if options:
        options.check()
    file = Import.objects.create(
        project=by.project,
        name=safe_name(upload.name) or "file",
        sha256=hashlib.sha256(upload.content).hexdigest(),
        content=upload.content,
        created_at=now,
        asked_by=by.user,
        options=options and asdict(options),
        state=ImportState.IMPORTING if commit else ImportState.CHECKING,
    )
    return import_at(by.project, file.pk)


def upload_file(
    *, by: Access, upload: Attachment, now: datetime, options: Options | None = None, commit: bool = False
) -> Import:
    return _start(store_upload(by=by, upload=upload, options=options, commit=commit, now=now), now)


def check_again(*, by: Access, file: Import, options: Options, now: datetime) -> Import:
    options.check()
    _move(by, file, DRAFT_STATES, ImportState.CHECKING, options=asdict(options))
    return _start(file, now)


def commit_import(*, by: Access, file: Import, now: datetime) -> Import:
    """Asking twice is harmless."""
    if file.state not in (ImportState.IMPORTING, ImportState.IMPORTED):
        _move(by, file, [ImportState.READY], ImportState.IMPORTING)
    return _start(file, now)


def void_import(*, by: Access, file: Import, reason: object, now: datetime) -> Import:
    """Asking twice is harmless."""
    if file.state not in (ImportState.VOIDING, ImportState.VOIDED):
        _move(by, file, [ImportState.IMPORTED], ImportState.VOIDING, void_reason=read_reason(reason))
    return _start(file, now)


def discard_import(*, by: Access, file: Import) -> None:
    """Only a file that never reached the ledger can go."""
    by.require(Role.MANAGER)
    if not Import.objects.filter(pk=file.pk, state__in=DRAFT_STATES).delete()[0]:
        raise _wrong_state(file, "discarded")


def _move(by: Access, file: Import, starts: Collection[str], state: ImportState, **changes: object) -> None:
    by.require(Role.MANAGER)
    stored = Import.objects.filter(pk=file.pk, state__in=starts)
    if not stored.update(state=state, asked_by=by.user, percent=0, attempts=0, **changes):
        raise _wrong_state(file, state.label.lower().removeprefix("being "))


def _wrong_state(file: Import, verb: str) -> ConflictError:
    state = import_at(file.project, file.pk).get_state_display()
    return ConflictError.at("state", f"This file cannot be {verb} while it is marked “{state}”.")


def _start(file: Import, now: datetime) -> Import:
    small = Import.objects.alias(size=Length("content")).filter(size__lte=CHECKED_AT_ONCE_BYTES)
    if small.filter(pk=file.pk, state=ImportState.CHECKING).exists():
        run_import(file.pk, now=now)
    else:
        wake("imports.run", file.pk)
    return import_at(file.project, file.pk)
