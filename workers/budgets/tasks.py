from django.utils import timezone

from workers.budgets.alerts import raise_alerts
from workers.budgets.mailing import send_alerts
from workers.celery import app


@app.task(name="budgets.sweep")
def sweep() -> None:
    raise_alerts(timezone.now())
    send_alerts(timezone.now())
