from django.db import models

from projects.models import Project


class Reminder(models.Model):
    """Marks a project's day as dealt with, whether or not there was anything to remind of."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "day"], name="one_reminder_a_day")]
