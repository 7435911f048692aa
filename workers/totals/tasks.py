from workers.celery import app
from workers.totals.folding import fold_project, lag_by_project


@app.task(name="totals.fold")
def fold(project_id: int) -> None:
    fold_project(project_id)


@app.task(name="totals.sweep")
def sweep() -> None:
    """Catches the projects whose wake-up message was lost."""
    for project_id in lag_by_project():
        fold_project(project_id)
