from django.utils import timezone

from workers.celery import app
from workers.monitoring.models import Heartbeat


@app.task(name="monitoring.heartbeat")
def heartbeat() -> None:
    beat = Heartbeat(at=timezone.now())
    Heartbeat.objects.bulk_create([beat], update_conflicts=True, update_fields=["at"], unique_fields=["id"])
