"""The forms for an own factor and a market instrument."""

from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest

from ghgtracker.web.forms import DayInput, NumberField, posted
from ledger.calc.gases import GASES, LABELS
from ledger.calc.units import UNITS, label, units_of
from ledger.evidence import LARGEST_BYTES, Attachment
from ledger.factors.library import project_book
from ledger.models import MarketInstrument, OwnFactor
from projects.models import AssetKind, Project

GROUP_NAMES = {
    "fuel": "Fuel",
    "electricity": "Electricity",
    "water": "Water",
    "sewage": "Sewage",
    "vehicle": "Vehicle",
    "material": "Material",
    "consumable": "Consumable",
    "ppe": "PPE kit",
    "waste": "Waste",
    "burning": "Burning",
}
_DAYS = dict.fromkeys(("valid_from", "valid_to"), DayInput)
_LABELS = {"co2e_kg": "CO₂e, kg", "valid_from": "First day", "valid_to": "Last day"}
_RARE = ("upstream_kg", "co2_biogenic_kg", "co2_kg", "ch4_kg", "n2o_kg", "gwp", "route")


class DeclaredForm(forms.ModelForm):  # type: ignore[type-arg]
    evidence_file = forms.FileField(
        label="Evidence",
        required=False,
        help_text="A PDF or a photo of the document.",
        widget=forms.FileInput({"accept": "application/pdf,image/jpeg,image/png,image/webp"}),
    )

    def __init__(self, request: HttpRequest, project: Project) -> None:
        super().__init__(posted(request), request.FILES or None)

    def attachments(self) -> list[Attachment]:
        file = self.cleaned_data["evidence_file"]
        return [Attachment(file.name, file.read(LARGEST_BYTES + 1))] if file else []

    def usual_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in _RARE]

    def rare_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name in _RARE]

    def shows_rare_fields(self) -> bool:
        return any(field.errors or field.data for field in self.rare_fields())


class OwnFactorForm(DeclaredForm):
    class Meta:
        model = OwnFactor
        fields = ["name", "group", "item", "co2e_kg", "per", "source", "valid_from", "valid_to", *_RARE]
        field_classes = {name: NumberField for name in fields if name.endswith("_kg")}
        widgets = _DAYS
        labels = _LABELS | {
            "upstream_kg": "Upstream, kg CO₂e",
            **{f"{gas}_kg": f"{LABELS[gas]}, kg" for gas in ("co2_biogenic", *GASES)},
        }
        help_texts = {
            "name": "As people will pick it, such as “C32/40 concrete, north plant”.",
            "co2e_kg": "For one unit. From an EPD, modules A1 to A3.",
            "valid_from": "Leave the days blank if it always applies.",
            "upstream_kg": "For fuel and electricity: well-to-tank, in category 3. Blank counts none.",
            "gwp": "Those that the source used. Needed with CH₄ or N₂O.",
        }

    def __init__(self, request: HttpRequest, project: Project) -> None:
        super().__init__(request, project)
        book = project_book(project)
        items = {
            name: {item.key: item.name for item in listed}
            for group, name in GROUP_NAMES.items()
            if (listed := book.items((group,)))
        }
        self.groups = {item.key: item.group for item in book.items(GROUP_NAMES)}
        self.fields["item"] = forms.ChoiceField(
            label="In place of",
            choices={"": "Nothing: it is a new item", **items},
            required=False,
            help_text="Entries of that item then take this factor, if their unit converts to its unit.",
        )
        self.fields["group"] = forms.ChoiceField(label="Kind", choices=GROUP_NAMES, initial="material")
        self.fields["per"] = forms.ChoiceField(choices=_units_by_dimension())

    def clean(self) -> None:
        super().clean()
        if item := self.cleaned_data.get("item"):
            self.cleaned_data["group"] = self.groups[item]


class InstrumentForm(DeclaredForm):
    percent = NumberField(
        label="Share of the power (%)",
        initial=Decimal(100),
        min_value=Decimal("0.0001"),
        max_value=Decimal(100),
        decimal_places=4,
        help_text="For certificates, their MWh as a share of the period’s use.",
    )
    field_order = ["basis", "name", "co2e_kg", "per", "meter", "percent", "valid_from", "valid_to", "source"]

    class Meta:
        model = MarketInstrument
        fields = ["basis", "name", "co2e_kg", "per", "meter", "valid_from", "valid_to", "source"]
        field_classes = {"co2e_kg": NumberField}
        widgets = _DAYS
        labels = {"basis": "Kind", **_LABELS}
        help_texts = {"co2e_kg": "For one unit. Certificates for wind, solar or hydro power are 0."}

    def __init__(self, request: HttpRequest, project: Project) -> None:
        super().__init__(request, project)
        supplies = {item.key for item in project_book(project).items(("electricity",))}
        meters = project.assets.filter(kind=AssetKind.METER)
        powered = [meter.pk for meter in meters if meter.item in supplies or meter.item.startswith("grid")]
        self.fields["meter"] = forms.ModelChoiceField(
            meters.filter(pk__in=powered), required=False, empty_label="All of the project’s power"
        )
        self.fields["per"] = forms.ChoiceField(choices={"kWh": "kWh", "MWh": "MWh"})

    def clean(self) -> None:
        super().clean()
        if percent := self.cleaned_data.get("percent"):
            self.instance.share = percent / 100


def _units_by_dimension() -> dict[str, Any]:
    dimensions = dict.fromkeys(unit.dimension for unit in UNITS.values())
    return {"": "Choose…"} | {
        dimension.capitalize(): {key: label(key) for key in units_of(dimension)} for dimension in dimensions
    }
