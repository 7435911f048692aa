"""Moving a restatement on. A batch's entries and its progress commit together, so it is safe to kill."""

import logging
from contextlib import nullcontext
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import InterfaceError, OperationalError, transaction
from django.http import Http404

from ledger.factors.library import Basis, project_book
from ledger.journal import open_journal
from ledger.models import Entry, Head
from ledger.models.entries import entry_id
from ledger.restating import append_restated, reprice
from projects.access import Access, access_to
from projects.models import Project, Role
from workers.restatements.models import BUSY_STATES, Restatement, State
from workers.restatements.outcome import with_batch

logger = logging.getLogger(__name__)

# People who are logging wait for at most one batch.
BATCH_SIZE = 400
BASIS_CHANGED = "The project's factors or settings have changed since the preview. Preview it again."


def busy_restatements() -> list[int]:
    return list(Restatement.objects.filter(state__in=BUSY_STATES).order_by("pk").values_list("pk", flat=True))


def basis_of(project: Project) -> str:
    return "|".join(map(str, Basis.of(project)))


def advance(number: int, *, now: datetime, batches: int) -> bool:
    """Work through some batches, and say whether more are left. One worker has it at a time."""
    try:
        return all(_take_batch(number, now) for _ in range(batches))
    except (OperationalError, InterfaceError):
        raise  # the sweep tries again
    except (Http404, PermissionDenied):
        why = "The person who asked for it is no longer a manager here. Preview it again."
    except Exception:
        logger.exception("Restatement %s failed.", number)
        why = "It failed through a fault of ours, which is in the log."
    Restatement.objects.filter(pk=number, state__in=BUSY_STATES).update(state=State.STOPPED, why_stopped=why)
    return False


@transaction.atomic
def _take_batch(number: int, now: datetime) -> bool:
    busy = Restatement.objects.filter(pk=number, state__in=BUSY_STATES)
    job = busy.select_for_update(skip_locked=True).first()
    if job is None:
        return False
    user = job.asked_by
    by = access_to(job.project.code, user, Role.MANAGER) if user else Access.of_operator(job.project)
    if basis_of(by.project) != job.basis:
        job.state, job.why_stopped = State.STOPPED, BASIS_CHANGED
    else:
        _reprice_next(job, by, now)
    job.save()
    return job.is_busy


def _reprice_next(job: Restatement, by: Access, now: datetime) -> None:
    project = by.project
    with open_journal(by=by, now=now) if job.state == State.APPLYING else nullcontext() as journal:
        # It runs to the ledger's end as that is now, since a correction made meanwhile keeps its old factor.
        head = Head.objects.get(project=project).position
        through = min(job.position + BATCH_SIZE, head)
        span = (entry_id(project.pk, job.position + 1), entry_id(project.pk, through))
        entries = Entry.objects.filter(pk__range=span).exclude(batch=job.batch).standing().order_by("pk")
        if job.first_month:
            entries = entries.filter(date__gte=job.first_month)
        batch = reprice(list(entries), project_book(project), only_stand_ins=job.only_stand_ins)
        if journal:
            append_restated(journal, batch.changed, reason=job.reason, batch=job.batch)
            job.result = with_batch(job.result, batch)
        else:
            job.preview = with_batch(job.preview, batch)
    job.position = through
    if through == head:
        job.state = State.APPLIED if journal else State.READY
