from django.db import models


class Heartbeat(models.Model):
    """One row: when a worker last ran a task that beat had sent through the broker."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    at = models.DateTimeField()
