from django.utils import timezone

from workers.celery import app
from workers.restatements.running import advance, busy_restatements
from workers.waking import wake

# Between turns, the worker is free for totals and reports.
BATCHES_A_TURN = 25


@app.task(name="restatements.run")
def run(number: int) -> None:
    if advance(number, now=timezone.now(), batches=BATCHES_A_TURN):
        wake("restatements.run", number)


@app.task(name="restatements.sweep")
def sweep() -> None:
    """Catches the restatements whose message was lost, or whose worker was killed."""
    for number in busy_restatements():
        run(number)
