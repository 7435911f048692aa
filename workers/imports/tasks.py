from django.utils import timezone

from workers.celery import app
from workers.imports.running import run_import, waiting_imports


@app.task(name="imports.run")
def run(number: int) -> None:
    run_import(number, now=timezone.now())


@app.task(name="imports.sweep")
def sweep() -> None:
    """Catches the imports whose message was lost, or whose worker was killed."""
    for number in waiting_imports():
        run_import(number, now=timezone.now())
