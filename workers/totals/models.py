"""Projections of the ledger. `rebuild` can make all of these again."""

from django.db import models

from ledger.models.entries import amount_field
from projects.models import Project


class Checkpoint(models.Model):
    """The position up to which a project's totals are folded. It commits together with them."""

    project = models.OneToOneField(Project, models.PROTECT, primary_key=True, related_name="checkpoint")
    position = models.PositiveIntegerField(default=0)


class MonthlyTotal(models.Model):
    """Cumulative totals are running sums of these, since a backdated entry would move every later one."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    month = models.DateField()
    scope = models.PositiveSmallIntegerField()
    category = models.PositiveSmallIntegerField(help_text="Zero outside scope 3.")
    source = models.TextField()
    zone = models.TextField()

    co2e_kg = amount_field()
    market_kg = amount_field()
    co2_biogenic_kg = amount_field()
    waste_kg = amount_field()
    diverted_kg = amount_field()
    co_kg = amount_field()
    nox_kg = amount_field()
    sox_kg = amount_field()
    pm10_kg = amount_field()
    pm25_kg = amount_field()
    voc_kg = amount_field()
    lines = models.IntegerField()
    stand_in_lines = models.IntegerField()
    unconverted_lines = models.IntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["project", "month", "scope", "category", "source", "zone"],
                name="one_total_per_bucket",
            )
        ]


class MonthlyCount(models.Model):
    """How many entries stand, by the month of their day."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="+", db_index=False)
    month = models.DateField()
    zone = models.TextField()
    entries = models.IntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["project", "month", "zone"], name="one_count_per_month")
        ]
