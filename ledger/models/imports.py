"""An uploaded file, on its way into a ledger or already in it."""

from django.db import models
from django.db.models import Q

from projects.models import Project, User


class ImportState(models.TextChoices):
    CHECKING = "checking", "Being checked"
    PROBLEMS = "problems", "Needs answers"
    READY = "ready", "Ready to import"
    IMPORTING = "importing", "Being imported"
    IMPORTED = "imported", "Imported"
    VOIDING = "voiding", "Being voided"
    VOIDED = "voided", "Voided"


# In these a worker has something to do; in the drafts, a person has.
BUSY_STATES = (ImportState.CHECKING, ImportState.IMPORTING, ImportState.VOIDING)
DRAFT_STATES = (ImportState.PROBLEMS, ImportState.READY)


class ImportManager(models.Manager["Import"]):
    def get_queryset(self) -> models.QuerySet["Import"]:
        return super().get_queryset().defer("content")


class Import(models.Model):
    project = models.ForeignKey(Project, models.PROTECT, related_name="imports")
    name = models.TextField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField(help_text="Until it is imported. From then on, it is kept as evidence.")
    created_at = models.DateTimeField()
    asked_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", help_text="Who asked for the latest step."
    )

    options = models.JSONField(
        null=True, help_text="How to read it. Null asks for those of the last like it."
    )
    signature = models.TextField(help_text="The same for files with the same headings.")
    state = models.TextField(choices=ImportState)
    percent = models.PositiveSmallIntegerField(default=0, help_text="Of the step in hand.")
    attempts = models.PositiveSmallIntegerField(default=0, help_text="At the step in hand.")
    summary = models.JSONField(default=dict, help_text="What the latest reading of it found.")

    first_position = models.PositiveIntegerField(null=True)
    last_position = models.PositiveIntegerField(null=True)
    void_reason = models.TextField()

    objects = ImportManager()

    class Meta:
        indexes = [models.Index(fields=["id"], condition=Q(state__in=BUSY_STATES), name="busy_import")]

    def __str__(self) -> str:
        return f"import {self.pk}"

    @property
    def batch(self) -> str:
        return f"import:{self.pk}"

    @property
    def is_busy(self) -> bool:
        return self.state in BUSY_STATES

    @property
    def is_draft(self) -> bool:
        return self.state in DRAFT_STATES
