"""The ledger's tables. Write to them only through `ledger.recording`."""

from decimal import Decimal
from functools import lru_cache
from typing import Any, Self

from django.db import models
from django.db.models import Exists, OuterRef, Q, Subquery, Sum

from ledger.calc.lines import AMOUNTS, Line
from ledger.calc.numbers import PLACES
from ledger.calc.problems import Note
from ledger.calc.rates import Rate
from projects.append_only import AppendOnly
from projects.models import Asset, Project, User

_POSITION_BITS = 32


def entry_id(project_id: int, position: int) -> int:
    """Ids follow from positions, so entries and their postings can be copied in together."""
    return project_id << _POSITION_BITS | position


def position_of(entry_id: int) -> int:
    return entry_id & (1 << _POSITION_BITS) - 1


def amount_field(**options: Any) -> "models.DecimalField[Decimal, Decimal]":
    return models.DecimalField(max_digits=30, decimal_places=PLACES, **options)


def optional_amount() -> "models.DecimalField[Decimal | None, Decimal | None]":
    return models.DecimalField(max_digits=30, decimal_places=PLACES, null=True)


class Head(models.Model):
    """A project's last entry. Writers lock this row, so positions are gapless and in commit order."""

    project = models.OneToOneField(Project, models.PROTECT, primary_key=True, related_name="head")
    position = models.PositiveIntegerField(default=0)
    hash = models.CharField(max_length=64)


class Action(models.TextChoices):
    LOG = "log", "Logged"
    CORRECTION = "correction", "Corrected"
    RESTATEMENT = "restatement", "Restated"
    VOID = "void", "Voided"
    EVIDENCE = "evidence", "Evidence added"


# These carry an activity; the others only speak of one.
ACTIVITY_ACTIONS = (Action.LOG, Action.CORRECTION, Action.RESTATEMENT)

# `EntryQuerySet.standing` for the queries of the write path, where the table is aliased as `entry`.
STANDS_SQL = """entry.action IN ('log', 'correction', 'restatement')
    AND NOT EXISTS (SELECT FROM ledger_entry later WHERE later.supersedes_id = entry.id)"""


class EntryQuerySet(models.QuerySet["Entry"]):
    def standing(self, as_of: int | None = None) -> Self:
        """The latest version of each activity that was not voided, now or at a position."""
        later = Entry.objects.filter(supersedes=OuterRef("pk"))
        entries = self.filter(action__in=ACTIVITY_ACTIONS)
        if as_of is not None:
            later, entries = later.filter(position__lte=as_of), entries.filter(position__lte=as_of)
        return entries.filter(~Exists(later))

    def with_standing_kg(self) -> Self:
        """Adds what each entry's activity counts for now: None if it never posted, zero once superseded."""
        net = Posting.objects.filter(subject=OuterRef("pk")).values("subject").annotate(kg=Sum("co2e_kg"))
        return self.annotate(standing_kg=Subquery(net.values("kg")))

    def with_outcome(self) -> Self:
        """Adds `standing_kg`, and `superseded_by`: the position of what corrected or voided it."""
        later = Entry.objects.filter(supersedes=OuterRef("pk")).values("position")
        return self.with_standing_kg().annotate(superseded_by=Subquery(later))

    def about(self, entry: "Entry") -> Self:
        """Every entry about the same activity."""
        later = Q(project=entry.project_id, origin=entry.origin) & ~Q(action=Action.LOG)
        return self.filter(later | Q(pk=entry_id(entry.project_id, entry.origin)))


class Entry(models.Model):
    """What someone reported. A void or an evidence entry repeats the kind, day and names of its subject."""

    append_only = True

    id = models.BigIntegerField(primary_key=True)
    project = models.ForeignKey(Project, models.PROTECT, related_name="entries", db_index=False)
    position = models.PositiveIntegerField()
    action = models.TextField(choices=Action)
    origin = models.PositiveIntegerField(help_text="The position at which this activity was first logged.")
    supersedes = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", db_index=False)
    reason = models.TextField()
    key = models.TextField(help_text="The client's `id`, if it gave one.")
    batch = models.TextField(help_text="The import or restatement that wrote it, such as `import:12`.")

    kind = models.TextField()
    date = models.DateField()
    item = models.TextField()
    group = models.TextField(help_text="Of the item's factor.")
    asset = models.ForeignKey(Asset, models.PROTECT, null=True, related_name="entries", db_index=False)
    zone = models.TextField()
    reference = models.TextField()
    typed = models.JSONField(help_text="The fields as typed, all as text.")
    resolved = models.JSONField(help_text="The fields that were filled in or settled.")
    notes = models.JSONField(help_text="Each a code, a field and a message.")
    evidence = models.JSONField(help_text="Each a file's `sha256`, `name`, `media_type` and `size`.")
    co2e_kg = amount_field(help_text="The sum of the postings that it wrote, reversals included.")

    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", db_index=False)
    author_email = models.TextField()
    owner = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", db_index=False, help_text="Who first logged it."
    )
    recorded_at = models.DateTimeField()

    # Only for spotting unusual values later, so outside the hash.
    series = models.TextField()
    size = models.FloatField(null=True)
    is_unusual = models.BooleanField()

    hash_version = models.PositiveSmallIntegerField()
    hash = models.CharField(max_length=64)

    objects = EntryQuerySet.as_manager()

    class Meta:
        verbose_name_plural = "entries"
        constraints = [
            AppendOnly(name="entries_are_append_only"),
            models.UniqueConstraint(fields=["project", "position"], name="one_entry_per_position"),
            models.UniqueConstraint(
                fields=["project", "key"], condition=~Q(key=""), name="one_entry_per_key"
            ),
            models.UniqueConstraint(
                fields=["supersedes"], condition=Q(supersedes__isnull=False), name="superseded_only_once"
            ),
            models.CheckConstraint(
                condition=Q(action__in=[Action.LOG, Action.EVIDENCE], supersedes__isnull=True)
                | (
                    ~Q(action__in=[Action.LOG, Action.EVIDENCE]) & Q(supersedes__isnull=False) & ~Q(reason="")
                ),
                name="a_change_has_a_subject_and_a_reason",
            ),
        ]
        indexes = [
            models.Index(fields=["project", "date", "position"], name="entry_by_day"),
            models.Index(fields=["project", "kind", "date", "position"], name="entry_by_kind"),
            models.Index(fields=["project", "series", "position"], name="entry_by_series"),
            models.Index(
                fields=["asset", "kind", "date"], condition=Q(asset__isnull=False), name="entry_by_asset"
            ),
            models.Index(
                fields=["project", "origin"], condition=~Q(action=Action.LOG), name="entry_by_origin"
            ),
            models.Index(fields=["project", "batch"], condition=~Q(batch=""), name="entry_by_batch"),
            models.Index(
                fields=["project", "reference"], condition=Q(kind="waste"), name="manifest_by_number"
            ),
            models.Index(fields=["project", "position"], condition=Q(is_unusual=True), name="unusual_entry"),
        ]

    def __str__(self) -> str:
        return f"entry {self.position}"

    @property
    def fields(self) -> dict[str, str]:
        """The fields as they were priced."""
        return {**self.typed, **self.resolved}

    @property
    def warnings(self) -> list[Note]:
        return [Note(*note) for note in self.notes]

    @property
    def supersedes_position(self) -> int | None:
        return self.supersedes_id and position_of(self.supersedes_id)

    def history(self) -> list["Entry"]:
        """Every entry about the same activity, oldest first."""
        return sorted(Entry.objects.about(self), key=lambda entry: entry.position)


class AppliedRate(models.Model):
    """A factor as some postings used it. Its key is the hash of its content, which the chain covers."""

    append_only = True

    digest = models.CharField(max_length=64, primary_key=True)
    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    content = models.JSONField()

    class Meta:
        constraints = [AppendOnly(name="rates_are_append_only")]


@lru_cache(maxsize=4096)
def rate_by_digest(digest: str) -> Rate:
    return Rate.from_json(AppliedRate.objects.get(digest=digest).content)


class Posting(models.Model):
    """What an entry amounts to, for some days of one month at one rate. Reversals are negative."""

    append_only = True

    project = models.ForeignKey(Project, models.PROTECT, related_name="postings", db_index=False)
    entry = models.ForeignKey(
        Entry, models.PROTECT, related_name="postings", help_text="The one that wrote it."
    )
    position = models.PositiveIntegerField(help_text="Of that entry.")
    number = models.PositiveIntegerField()
    subject = models.ForeignKey(
        Entry,
        models.PROTECT,
        related_name="subject_postings",
        help_text="The one whose activity it accounts for.",
    )
    is_reversal = models.BooleanField()

    month = models.DateField()
    first_day = models.DateField()
    last_day = models.DateField()
    source = models.TextField()
    scope = models.PositiveSmallIntegerField()
    category = models.PositiveSmallIntegerField(null=True)
    module = models.TextField()
    zone = models.TextField()
    quality = models.TextField()
    applied_rate = models.ForeignKey(AppliedRate, models.PROTECT, related_name="+", db_index=False)
    stand_in = models.BooleanField()
    unconverted = models.BooleanField()
    working = models.TextField()

    quantity = amount_field(help_text="In the factor's unit.")
    co2e_kg = amount_field()
    co2_kg = optional_amount()
    ch4_kg = optional_amount()
    n2o_kg = optional_amount()
    co2_biogenic_kg = optional_amount()
    co_kg = optional_amount()
    nox_kg = optional_amount()
    sox_kg = optional_amount()
    pm10_kg = optional_amount()
    pm25_kg = optional_amount()
    voc_kg = optional_amount()
    market_kg = optional_amount()
    waste_kg = optional_amount()
    diverted_kg = optional_amount()

    class Meta:
        constraints = [
            AppendOnly(name="postings_are_append_only"),
            models.UniqueConstraint(fields=["project", "position", "number"], name="one_posting_per_place"),
        ]
        indexes = [models.Index(fields=["project", "month", "source"], name="posting_by_month")]

    @property
    def rate(self) -> Rate:
        return rate_by_digest(self.applied_rate_id)

    @property
    def subject_position(self) -> int:
        return position_of(self.subject_id)

    def as_line(self) -> Line:
        amounts = {name: amount for name in AMOUNTS if (amount := getattr(self, name)) is not None}
        return Line(
            self.first_day,
            self.last_day,
            self.source,
            self.scope,
            self.category,
            self.module,
            self.zone,
            self.quality,
            self.rate,
            self.working,
            amounts,
        )


class Evidence(models.Model):
    """A file that entries or factors cite by its hash."""

    append_only = True

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    sha256 = models.CharField(max_length=64)
    media_type = models.TextField()
    content = models.BinaryField()

    class Meta:
        constraints = [
            AppendOnly(name="evidence_is_append_only"),
            models.UniqueConstraint(fields=["project", "sha256"], name="one_copy_of_each_file"),
        ]
