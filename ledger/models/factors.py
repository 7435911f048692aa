"""Factors that do not come with the product: loaded editions, and a project's own factors and instruments."""

from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.signals import post_save
from django.dispatch import receiver

from ledger.calc.factors import GROUPS, OWN_SET, WASTE_ROUTES, Factor
from ledger.calc.gases import RESTATABLE_BASES
from ledger.calc.market import BASES, Instrument
from projects.append_only import AppendOnly
from projects.models import Asset, Project, User

_LARGEST_KG = Decimal(10**9)


def _kg_field(label: str, *, signed: bool = False, **options: Any) -> "models.DecimalField[Any, Any]":
    limits = [MinValueValidator(-_LARGEST_KG if signed else Decimal(0)), MaxValueValidator(_LARGEST_KG)]
    return models.DecimalField(label, max_digits=25, decimal_places=15, validators=limits, **options)


class Edition(models.Model):
    """Factors loaded from a file. Of two for the same year, the later loaded is used."""

    append_only = True

    set = models.CharField(max_length=40)
    name = models.CharField(max_length=60)
    table = models.TextField(help_text="Its factors, as the product's own CSV.")
    file_name = models.TextField()
    file_sha256 = models.CharField(max_length=64)
    loaded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    loaded_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [
            AppendOnly(name="editions_are_append_only"),
            models.UniqueConstraint(fields=["set", "name"], name="one_edition_of_each_name"),
        ]


class Declared(models.Model):
    """A figure that a manager vouches for. It is never edited: it is withdrawn, and another is added."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="%(class)ss")
    name = models.CharField(max_length=120)
    per = models.CharField(max_length=20, help_text="A unit.")
    source = models.CharField(max_length=300, help_text="Who gives the figure, and in which document.")
    evidence = models.JSONField(default=list, blank=True)
    added_by = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    added_at = models.DateTimeField()
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        abstract = True
        ordering = ["id"]


class OwnFactor(Declared):
    item = models.CharField(max_length=60, blank=True, help_text="Its key, or that of the item it replaces.")
    group = models.CharField(max_length=20, choices=GROUPS)
    co2e_kg = _kg_field("kg CO₂e", signed=True)
    co2_kg = _kg_field("kg of CO₂", signed=True, null=True, blank=True)
    ch4_kg = _kg_field("kg of CH₄", null=True, blank=True)
    n2o_kg = _kg_field("kg of N₂O", null=True, blank=True)
    co2_biogenic_kg = _kg_field("kg of biogenic CO₂", signed=True, null=True, blank=True)
    upstream_kg = _kg_field("kg CO₂e upstream", null=True, blank=True)
    gwp = models.CharField(
        "warming potentials", max_length=3, blank=True, choices={key: key.upper() for key in RESTATABLE_BASES}
    )
    route = models.CharField(
        "waste route",
        max_length=20,
        blank=True,
        choices={key: key.replace("-", " ").capitalize() for key in WASTE_ROUTES},
    )
    traits = models.JSONField(default=list, blank=True)
    valid_from = models.DateField(null=True, blank=True)
    valid_to = models.DateField(null=True, blank=True)

    def as_factors(self) -> list[Factor]:
        masses = {name: getattr(self, f"{name}_kg") for name in ("co2e", "co2", "ch4", "n2o", "co2_biogenic")}
        parts = {"direct": {name: kg for name, kg in masses.items() if kg is not None}}
        if self.upstream_kg is not None:
            parts["wtt"] = {"co2e": self.upstream_kg}
        files = "; ".join(f"{file['name']}, SHA-256 {file['sha256']}" for file in self.evidence)
        return [
            Factor(
                set=OWN_SET,
                edition=f"no. {self.pk}",
                item=self.item,
                name=self.name,
                group=self.group,
                per=self.per,
                kg=kg,
                part=part,
                gwp=self.gwp,
                route=self.route,
                traits=(*self.traits, "supplier-specific"),
                publisher=self.source,
                note=f"Evidence: {files}" if files else "",
                valid_from=self.valid_from,
                valid_to=self.valid_to,
            )
            for part, kg in parts.items()
        ]


class MarketInstrument(Declared):
    """What some power counts for in market-based scope 2. It never changes the total."""

    basis = models.CharField(max_length=20, choices={key: BASES[key] for key in BASES if key != "grid"})
    co2e_kg = _kg_field("kg CO₂e")
    meter = models.ForeignKey(Asset, models.PROTECT, null=True, blank=True, related_name="instruments")
    share = models.DecimalField(
        max_digits=7,
        decimal_places=6,
        default=Decimal(1),
        validators=[MinValueValidator(Decimal("0.000001")), MaxValueValidator(Decimal(1))],
        help_text="Of the power used in the period, from 0 to 1.",
    )
    valid_from = models.DateField()
    valid_to = models.DateField()

    @property
    def percent(self) -> Decimal:
        return self.share * 100

    def as_instrument(self) -> Instrument:
        return Instrument(
            basis=self.basis,
            name=self.name,
            kg=self.co2e_kg,
            per=self.per,
            first_day=self.valid_from,
            last_day=self.valid_to,
            meter=self.meter.name if self.meter else "",
            share=self.share,
            evidence=" ".join(file["sha256"] for file in self.evidence),
        )


@receiver(post_save, sender=Asset)
def _follow_a_renamed_meter(instance: Asset, created: bool, **_: Any) -> None:
    """A book knows an instrument's meter by name."""
    if not created and instance.instruments.exists():
        instance.project.renew_factors_stamp()
