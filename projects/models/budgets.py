from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from projects.append_only import AppendOnly
from projects.models.people import User
from projects.models.projects import Project

_YEARS = range(1950, 2201)
_LONGEST_PROGRAMME_YEARS = 30


class Budget(models.Model):
    """One revision of a project's carbon budget. The latest is in force."""

    append_only = True

    class Spread(models.TextChoices):
        EVEN = "even", "Evenly"
        S_CURVE = "s-curve", "Slow at each end, busiest in the middle"

    project = models.ForeignKey(Project, models.PROTECT, related_name="budgets", db_index=False)
    revision = models.PositiveIntegerField()
    total_kg = models.DecimalField(
        max_digits=18,
        decimal_places=3,
        validators=[
            MinValueValidator(Decimal(1), "A budget must be at least 1 kg."),
            MaxValueValidator(Decimal(10**13), "This is more than any project emits. Check its unit."),
        ],
    )
    first_day = models.DateField()
    last_day = models.DateField()
    spread = models.CharField(max_length=10, choices=Spread, default=Spread.EVEN)
    reason = models.CharField(max_length=2000, blank=True, help_text="Its basis, or why it changed.")
    author = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+", db_index=False)
    set_at = models.DateTimeField()

    class Meta:
        ordering = ["-revision"]
        constraints = [
            AppendOnly(name="budgets_are_append_only"),
            models.UniqueConstraint(fields=["project", "revision"], name="one_budget_per_revision"),
        ]

    def clean(self) -> None:
        if not (self.first_day and self.last_day):
            return
        for name in ("first_day", "last_day"):
            if getattr(self, name).year not in _YEARS:
                raise ValidationError({name: f"Give a day from {_YEARS[0]} to {_YEARS[-1]}."})
        if self.last_day < self.first_day:
            raise ValidationError({"last_day": "The last day cannot be before the first."})
        if self.last_day.year - self.first_day.year > _LONGEST_PROGRAMME_YEARS:
            message = f"This programme is over {_LONGEST_PROGRAMME_YEARS} years long. Check the year."
            raise ValidationError({"last_day": message})
