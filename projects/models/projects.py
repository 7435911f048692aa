from datetime import date, datetime
from decimal import Decimal
from uuid import uuid4
from zoneinfo import ZoneInfo

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils import timezone as django_timezone

from projects.append_only import AppendOnly
from projects.models.people import User
from projects.places import validate_country, validate_timezone


def weekdays() -> list[int]:
    return [0, 1, 2, 3, 4]


class Project(models.Model):
    class View(models.TextChoices):
        CONTRACTOR = "contractor", "Contractor: our own scopes 1, 2 and 3"
        CLIENT = "client", "Client: all as the client's scope 3"

    class Units(models.TextChoices):
        METRIC = "metric", "Metric"
        US = "us", "US"

    class Potentials(models.TextChoices):
        PUBLISHED = "", "As published"
        AR4 = "ar4", "IPCC AR4"
        AR5 = "ar5", "IPCC AR5"
        AR6 = "ar6", "IPCC AR6"

    class Control(models.TextChoices):
        OPERATIONAL = "operational", "Operational control"
        FINANCIAL = "financial", "Financial control"

    code = models.CharField(
        max_length=40,
        unique=True,
        validators=[
            RegexValidator(r"^[A-Za-z0-9][A-Za-z0-9_-]*\Z", "Use letters, digits, hyphens and underscores.")
        ],
        help_text="Short, for addresses and file names. It is part of every hash, so it cannot change.",
    )
    name = models.CharField(max_length=200)
    client_name = models.CharField("client", max_length=200, blank=True)
    timezone = models.CharField("time zone", max_length=64, default="UTC", validators=[validate_timezone])
    country = models.CharField(max_length=2, blank=True, validators=[validate_country])
    units = models.CharField(max_length=10, choices=Units, default=Units.METRIC)

    factor_sets = ArrayField(
        models.CharField(max_length=40), default=list, help_text="In order: the first with an item prices it."
    )
    factor_year = models.PositiveSmallIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1950), MaxValueValidator(2200)],
        help_text="Prices every activity at this year's factors. Blank uses each activity's own year.",
    )
    gwp = models.CharField("warming potentials", max_length=3, choices=Potentials, blank=True)
    grid = models.CharField(max_length=60, blank=True, help_text="The grid region that “grid” stands for.")
    factors_stamp = models.UUIDField(
        default=uuid4, editable=False, help_text="Renewed when its factors change, to expire cached ones."
    )

    start_date = models.DateField(null=True, blank=True)
    end_date = models.DateField(null=True, blank=True)
    working_days = ArrayField(
        models.PositiveSmallIntegerField(validators=[MaxValueValidator(6)]), default=weekdays, blank=True
    )
    floor_area_m2 = models.DecimalField(
        "floor area (m²)",
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.01"))],
    )
    contract_value = models.DecimalField(
        max_digits=18,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.01"))],
    )
    currency = models.CharField(
        max_length=3,
        blank=True,
        validators=[RegexValidator(r"^[A-Z]{3}\Z", "Use a code such as GBP or USD.")],
    )

    report_day = models.PositiveSmallIntegerField(
        default=3,
        validators=[MinValueValidator(1), MaxValueValidator(28)],
        help_text="The day of the month on which last month's report is sent, at 08:00 on site.",
    )
    report_view = models.CharField(max_length=10, choices=View, default=View.CONTRACTOR)
    control_approach = models.CharField(max_length=12, choices=Control, default=Control.OPERATIONAL)
    send_reminders = models.BooleanField(
        default=False,
        help_text="Email site staff when a working day has nothing logged or a meter is overdue.",
    )

    is_generated = models.BooleanField(default=False, editable=False)
    created_at = models.DateTimeField(default=django_timezone.now, editable=False)

    class Meta:
        ordering = ["name", "code"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.start_date and self.end_date and self.end_date < self.start_date:
            raise ValidationError({"end_date": "The end cannot be before the start."})

    @property
    def tzinfo(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def renew_factors_stamp(self) -> None:
        self.factors_stamp = uuid4()
        self.save(update_fields=["factors_stamp"])

    def today(self, now: datetime) -> date:
        return now.astimezone(self.tzinfo).date()


class Role(models.TextChoices):
    VIEWER = "viewer", "Viewer"
    SITE = "site", "Site"
    MANAGER = "manager", "Manager"


class Membership(models.Model):
    project = models.ForeignKey(Project, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project", "user"], name="one_role_per_project")]


class Recipient(models.Model):
    """Someone who is emailed the project's reports. They need no account."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="recipients")
    email = models.EmailField()
    stopped_at = models.DateTimeField(null=True, blank=True, help_text="When they asked to receive no more.")

    class Meta:
        ordering = ["email"]
        constraints = [models.UniqueConstraint(fields=["project", "email"], name="one_recipient_per_address")]


class Change(models.Model):
    """A change to a project's roles or settings, or with no project, to who is an admin."""

    append_only = True

    project = models.ForeignKey(Project, models.PROTECT, null=True, related_name="changes")
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    at = models.DateTimeField()
    subject = models.TextField()
    before = models.JSONField(null=True, encoder=DjangoJSONEncoder)
    after = models.JSONField(null=True, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-id"]
        constraints = [AppendOnly(name="changes_are_append_only")]
