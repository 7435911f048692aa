from django.db import models
from django.db.models import Q

from projects.models import Project, User


class State(models.TextChoices):
    PREVIEWING = "previewing", "Being previewed"
    READY = "ready", "Ready to apply"
    APPLYING = "applying", "Being applied"
    APPLIED = "applied", "Applied"
    STOPPED = "stopped", "Stopped"


BUSY_STATES = (State.PREVIEWING, State.APPLYING)
OPEN_STATES = (*BUSY_STATES, State.READY)


class Restatement(models.Model):
    """One pass over a ledger to preview the change, and a second to append it."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="restatements")
    first_month = models.DateField(null=True, help_text="Entries dated before it are left alone.")
    only_stand_ins = models.BooleanField(help_text="Leaves alone the entries that used no stand-in year.")
    basis = models.TextField(help_text="The factors and settings that were previewed.")
    created_at = models.DateTimeField()
    asked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    state = models.TextField(choices=State)
    position = models.PositiveIntegerField(default=0, help_text="How far the pass in hand has got.")
    last_position = models.PositiveIntegerField(help_text="Of the ledger, when that pass began.")
    preview = models.JSONField(default=dict)
    result = models.JSONField(default=dict, help_text="What has been appended so far.")
    reason = models.TextField()
    applied_at = models.DateTimeField(null=True, help_text="When a manager asked for it to be applied.")
    why_stopped = models.TextField()

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["id"], condition=Q(state__in=BUSY_STATES), name="busy_restatement")]
        constraints = [
            models.UniqueConstraint(
                fields=["project"],
                condition=Q(state__in=list(OPEN_STATES)),
                name="one_open_restatement",
            )
        ]

    def __str__(self) -> str:
        return f"restatement {self.pk}"

    @property
    def batch(self) -> str:
        return f"restatement:{self.pk}"

    @property
    def is_busy(self) -> bool:
        return self.state in BUSY_STATES

    @property
    def percent(self) -> int:
        if self.state in (State.READY, State.APPLIED):
            return 100
        return min(99, 100 * self.position // max(self.last_position, 1))
