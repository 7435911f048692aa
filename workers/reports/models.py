"""Issued reports, which never change; the requests for them; and their deliveries."""

import secrets
from functools import cached_property

import orjson
from django.db import models
from django.db.models import Q

from ledger.models.entries import amount_field
from projects.append_only import AppendOnly
from projects.models import Project, User
from workers.reports.figures.facts import Json
from workers.reports.figures.period import Period


class Covering(models.Model):
    project = models.ForeignKey(
        Project, models.PROTECT, null=True, related_name="+", help_text="None for the whole portfolio."
    )
    kind = models.TextField()
    first = models.DateField()
    last = models.DateField()
    view = models.TextField()

    class Meta:
        abstract = True

    @property
    def period(self) -> Period:
        return Period(self.kind, self.first, self.last)


class Report(Covering):
    """The report itself is its JSON file. These columns repeat what is needed to find and list it."""

    append_only = True

    key = models.TextField()
    revision = models.PositiveIntegerField()
    total_kg = amount_field()
    to_date_kg = amount_field()
    issued_at = models.DateTimeField()

    class Meta:
        constraints = [
            AppendOnly(name="reports_are_append_only"),
            models.UniqueConstraint(
                fields=["project", "key", "revision"], name="one_report_per_revision", nulls_distinct=False
            ),
        ]

    def __str__(self) -> str:
        return f"report {self.key}, revision {self.revision}"

    def file(self, suffix: str) -> bytes:
        return bytes(self.files.values_list("content", flat=True).get(suffix=suffix))

    @cached_property
    def content(self) -> Json:
        return dict(orjson.loads(self.file("json")))


class ReportFile(models.Model):
    append_only = True

    report = models.ForeignKey(Report, models.PROTECT, related_name="files", db_index=False)
    suffix = models.TextField()
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()

    class Meta:
        constraints = [
            AppendOnly(name="report_files_are_append_only"),
            models.UniqueConstraint(fields=["report", "suffix"], name="one_file_of_each_kind"),
        ]


class ReportRequest(Covering):
    """Work for a worker. It is a row and not only a message, so that it survives a dead broker."""

    is_scheduled = models.BooleanField(default=False)
    send = models.BooleanField(default=True)
    asked_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    asked_at = models.DateTimeField()
    next_attempt_at = models.DateTimeField(null=True, help_text="None once it is done.")
    attempts = models.PositiveIntegerField(default=0)
    outcome = models.TextField(blank=True, help_text="What came of it, or what went wrong, in words.")
    is_refused = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["project", "last"], condition=Q(is_scheduled=True), name="each_month_falls_due_once"
            )
        ]
        indexes = [
            models.Index(
                fields=["next_attempt_at"], condition=Q(next_attempt_at__isnull=False), name="open_request"
            )
        ]


class State(models.TextChoices):
    PENDING = "pending", "Waiting"
    SENDING = "sending", "Sending"
    SENT = "sent", "Sent"
    FAILED = "failed", "Failed"
    UNKNOWN = "unknown", "May not have arrived"
    CANCELLED = "cancelled", "Not sent"


def new_token() -> str:
    return secrets.token_urlsafe(24)


class Delivery(models.Model):
    """One message to one address. A resend is another row, so the log keeps both."""

    report = models.ForeignKey(Report, models.PROTECT, related_name="deliveries")
    email = models.EmailField()
    token = models.TextField(
        unique=True, default=new_token, help_text="Opens the page that stops the emails."
    )
    is_resend = models.BooleanField(default=False)
    state = models.TextField(choices=State, default=State.PENDING)
    detail = models.TextField(blank=True)
    attempts = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField()
    next_attempt_at = models.DateTimeField()
    attempted_at = models.DateTimeField(null=True)
    settled_at = models.DateTimeField(null=True, help_text="When a manager resent or dismissed it.")

    class Meta:
        verbose_name_plural = "deliveries"
        constraints = [
            models.UniqueConstraint(
                fields=["report", "email"], condition=Q(is_resend=False), name="one_delivery_per_recipient"
            )
        ]
        indexes = [models.Index(fields=["state"], condition=~Q(state="sent"), name="unsent_delivery")]

    @property
    def is_finished(self) -> bool:
        return self.state not in (State.PENDING, State.SENDING)

    @property
    def needs_attention(self) -> bool:
        return self.state in (State.FAILED, State.UNKNOWN) and not self.settled_at
