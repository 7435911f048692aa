"""What a manager can ask of a restatement. Each request is noted in the database, and a worker takes it."""

from datetime import date, datetime

from django.db import IntegrityError, transaction
from django.http import Http404

from ledger.amending import read_reason
from ledger.models import Head
from ledger.refusals import ConflictError
from projects.access import Access
from projects.members import log_change
from projects.models import Project, Role
from workers.restatements.models import OPEN_STATES, Restatement, State
from workers.restatements.running import BASIS_CHANGED, BATCH_SIZE, advance, basis_of
from workers.waking import wake

# Previewing this many takes about a second, which is quicker than waiting for a worker.
BATCHES_AT_ONCE = 4


def restatement_at(project: Project, number: int) -> Restatement:
    if (job := Restatement.objects.filter(project=project, pk=number).first()) is None:
        raise Http404("This project has no restatement of that number.")
    return job


def preview_restatement(
    *, by: Access, now: datetime, first_month: date | None = None, only_stand_ins: bool = False
) -> Restatement:
    """This changes no figure, and replaces any earlier preview."""
    by.require(Role.MANAGER)
    try:
        with transaction.atomic():
            earlier = by.project.restatements.filter(state__in=(State.PREVIEWING, State.READY))
            earlier.update(state=State.STOPPED, why_stopped="A newer preview has replaced it.")
            job = Restatement.objects.create(
                project=by.project,
                first_month=first_month,
                only_stand_ins=only_stand_ins,
                basis=basis_of(by.project),
                created_at=now,
                asked_by=by.user,
                state=State.PREVIEWING,
                last_position=_head(by.project),
            )
    except IntegrityError:
        raise ConflictError.at(
            "state", "Another restatement is under way. Wait for it, or stop it."
        ) from None
    if job.last_position > BATCHES_AT_ONCE * BATCH_SIZE or advance(job.pk, now=now, batches=BATCHES_AT_ONCE):
        wake("restatements.run", job.pk)
    return restatement_at(by.project, job.pk)


@transaction.atomic
def apply_restatement(*, by: Access, number: int, reason: object, now: datetime) -> Restatement:
    """Asking twice is harmless."""
    by.require(Role.MANAGER)
    job = restatement_at(by.project, number)
    job.refresh_from_db(from_queryset=Restatement.objects.select_for_update())
    if job.state in (State.APPLYING, State.APPLIED):
        return job
    if job.state != State.READY:
        raise ConflictError.at("state", job.why_stopped or "Its preview is not finished. Wait for it.")
    if job.basis != basis_of(by.project):
        raise ConflictError.at("state", BASIS_CHANGED)
    job.reason, job.asked_by, job.applied_at = read_reason(reason), by.user, now
    job.state, job.position, job.last_position = State.APPLYING, 0, _head(by.project)
    job.save()
    log_change(by=by, subject=str(job), before=None, after=job.reason, now=now)
    wake("restatements.run", job.pk)
    return job


def stop_restatement(*, by: Access, number: int) -> Restatement:
    """What has been appended stays, and a new restatement finds only the rest."""
    by.require(Role.MANAGER)
    open_one = by.project.restatements.filter(pk=number, state__in=OPEN_STATES)
    open_one.update(state=State.STOPPED, why_stopped=f"It was stopped by {by.user or 'the operator'}.")
    return restatement_at(by.project, number)


def _head(project: Project) -> int:
    return Head.objects.get(project=project).position
