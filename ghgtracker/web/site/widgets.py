"""The control that a logging form shows for each field."""

import json
from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms

from ghgtracker.web.forms import DayInput, NumberInput
from ghgtracker.web.site import offers
from ghgtracker.web.site.memory import Memory
from ghgtracker.web.site.offers import Choices
from ledger.calc.kind import Use
from ledger.calc.units import label
from ledger.factors.library import project_book
from projects.access import Access

_BLANK = {
    "meter_change": "It is not lower",
    "quality": "Measured",
    "purpose": "Delivery",
    "operator": "As usual",
}


class Select(forms.Select):
    """Options that carry data for the page's script."""

    def __init__(self, choices: Choices, data: Mapping[str, Mapping[str, object]] | None = None) -> None:
        super().__init__(choices=choices)
        self.data = data or {}

    def create_option(self, name: str, value: Any, *args: Any, **kwargs: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **kwargs)
        option["attrs"].update({f"data-{key}": text for key, text in self.data.get(value, {}).items()})
        return option

    def offer(self, value: str) -> None:
        """An entry being corrected may hold something that is no longer offered."""
        groups = [inner if isinstance(inner, list) else [(key, inner)] for key, inner in self.choices]
        if value not in {key for group in groups for key, _ in group}:
            self.choices = [*self.choices, (value, value)]


class _YesCheckboxInput(forms.CheckboxInput):
    def __init__(self) -> None:
        super().__init__(check_test=lambda value: value == "yes")

    def format_value(self, value: Any) -> str:
        return "yes"

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.get(name, "")


class Widgets:
    def __init__(self, by: Access, memory: Memory, *, values: Mapping[str, str], today: date) -> None:
        self.by, self.memory, self.kind, self.values, self.today = by, memory, memory.kind, values, today
        self.book = project_book(by.project)
        self.items = {item.key: item for item in self.book.items(self.kind.groups)}
        self.zones = list(by.project.zones.filter(is_active=True).values_list("name", flat=True))

    def of(self, use: Use) -> forms.Widget | None:
        """None for a field that has nothing to offer."""
        field = use.field
        match use.name, field.type:
            case "item", _:
                return self._item_select(use)
            case "vehicle", _:
                vehicles = self.book.items(("vehicle",))
                return Select(
                    [("", "None"), *offers.item_choices(vehicles, self.memory.recently_used("vehicle"))]
                )
            case "unit", _:
                return self._unit_select(use)
            case "asset", _:
                return self._asset_widget(use)
            case "zone", _:
                has_zones = self.zones or self.values.get("zone")
                return Select([("", "None"), *((name, name) for name in self.zones)]) if has_zones else None
            case "note", _:
                return forms.Textarea({"rows": 2, "maxlength": field.limit})
            case "round_trip", _:
                return _YesCheckboxInput()
            case _, "yes-no":
                return Select([("", "As the asset is set"), ("yes", "Yes"), ("no", "No")])
            case _, "choice":
                blank = _BLANK.get(use.name, "Not given")
                return Select([("", blank), *(pair for pair in field.choices.items() if pair[1] != blank)])
            case _, "unit":
                return Select(list(field.choices.items()))
            case _, "day":
                return DayInput({"max": self.today.isoformat()})
            case _, "text":
                return forms.TextInput({"maxlength": field.limit, "autocomplete": "off"})
            case _:
                return NumberInput(
                    {"pattern": r"[\d\s.,'%]*\d[\s%]*", "title": "A number, such as 120 or 9.5"}
                )

    def _item_select(self, use: Use) -> Select:
        blank = "As the meter is set" if self.kind.cumulative and self.memory.assets else "Choose…"
        if default := self.items.get(use.default):
            blank = default.name
        listed = [item for item in self.items.values() if item is not default]
        data = {}
        if self.kind.groups != ("vehicle",):
            data = {item.key: {"units": " ".join(offers.units_for(item, self.by.project))} for item in listed}
        return Select([("", blank), *offers.item_choices(listed, self.memory.recently_used("item"))], data)

    def _unit_select(self, use: Use) -> Select:
        project = self.by.project
        units = offers.load_units(project)
        if self.kind.groups != ("vehicle",):
            units = [unit for item in self.items.values() for unit in offers.units_for(item, project)]
        choices = [(unit, label(unit)) for unit in dict.fromkeys(units)]
        return Select([("", "As the meter is set"), *choices] if use.rare else choices)

    def _asset_widget(self, use: Use) -> forms.Widget | None:
        memory = self.memory
        if not memory.assets and not self.values.get("asset"):
            return forms.TextInput({"maxlength": use.field.limit}) if self.by.can_manage else None
        data: dict[str, dict[str, object]] = {
            asset.name: {
                "id": asset.pk,
                "fill": json.dumps(memory.values_of(asset)),
                "hint": memory.hint(asset),
            }
            for asset in memory.assets
        }
        blank = [("", "Choose…" if use.required else "None")]
        return Select([*blank, *((name, name) for name in data)], data)
