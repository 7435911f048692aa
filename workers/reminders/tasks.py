from django.utils import timezone

from workers.celery import app
from workers.reminders.sending import send_reminders


@app.task(name="reminders.sweep")
def sweep() -> None:
    send_reminders(timezone.now())
