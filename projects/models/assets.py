from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from projects.models.projects import Project

_SMALLEST = Decimal("0.000001")


class Named(models.Model):
    """Something that entries name. Its name is unique in its project, whatever the letter case."""

    name = models.CharField(max_length=100)
    key = models.TextField(editable=False)
    is_active = models.BooleanField("in use", default=True, help_text="Forms offer only what is in use.")

    class Meta:
        abstract = True
        ordering = ["key"]
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="one_%(class)s_per_name")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.name = " ".join(self.name.split())
        self.key = self.name.lower()
        super().save(*args, **kwargs)


class Zone(Named):
    """A block, phase or district. Postings keep its name, so one that has been used cannot be renamed."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="zones")


class AssetKind(models.TextChoices):
    METER = "meter", "Meter"
    PLANT = "plant", "Plant"
    VEHICLE = "vehicle", "Vehicle"


class Asset(Named):
    """A meter, piece of plant or vehicle. Its settings fill the blanks of new entries only."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="assets")
    kind = models.CharField(max_length=10, choices=AssetKind)
    item = models.CharField(
        max_length=200, blank=True, help_text="What a meter measures, or a vehicle's type."
    )
    unit = models.CharField(max_length=20, blank=True)
    multiplier = models.DecimalField(
        max_digits=19, decimal_places=12, default=Decimal(1), validators=[MinValueValidator(_SMALLEST)]
    )
    sewer_share = models.DecimalField(
        max_digits=5,
        decimal_places=4,
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(1)],
    )
    power_kw = models.DecimalField(
        "power (kW)",
        max_digits=12,
        decimal_places=6,
        null=True,
        blank=True,
        validators=[MinValueValidator(_SMALLEST)],
    )
    counted_elsewhere = models.BooleanField(
        default=False,
        help_text="A vehicle whose fuel is logged, or plant on a metered supply: its use posts nothing.",
    )
    operator = models.CharField(
        "run by", max_length=12, blank=True, choices=[("own", "Our own"), ("third-party", "A third party")]
    )
    zone = models.ForeignKey(Zone, models.PROTECT, null=True, blank=True, related_name="+")
    read_every_days = models.PositiveSmallIntegerField(
        default=7,
        validators=[MinValueValidator(1), MaxValueValidator(366)],
        help_text="When a meter falls due.",
    )

    def entry_defaults(self) -> dict[str, object]:
        return {
            "item": self.item,
            "unit": self.unit,
            "multiplier": self.multiplier,
            "sewer_share": self.sewer_share,
            "power_kw": self.power_kw,
            "counted_elsewhere": self.counted_elsewhere or None,
            "operator": self.operator,
            "zone": self.zone and self.zone.name,
        }
