"""The form of an activity kind, made from its declaration. The ledger does all of the checking."""

import json
from collections.abc import Mapping
from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict

from ghgtracker.web.forms import DayInput, NumberInput
from ghgtracker.web.site import offers
from ghgtracker.web.site.memory import Memory
from ghgtracker.web.site.offers import Select
from ledger.calc.kind import Use
from ledger.calc.units import label
from ledger.factors.library import project_book
from projects.access import Access

_UNIT_OF = {"quantity": "unit", "distance": "distance_unit"}
_BLANK = {
    "meter_change": "It is not lower",
    "quality": "Measured",
    "purpose": "Delivery",
    "operator": "As usual",
}


class EntryForm(forms.Form):
    def __init__(
        self, data: QueryDict | None, *, by: Access, memory: Memory, values: Mapping[str, str], today: date
    ) -> None:
        self.by, self.memory, self.kind, self.today = by, memory, memory.kind, today
        self.book = project_book(by.project)
        self.items = {item.key: item for item in self.book.items(self.kind.groups)}
        self.zones = list(by.project.zones.filter(is_active=True).values_list("name", flat=True))
        super().__init__(data, initial=self._with_defaults(values))
        for use in self.kind.uses.values():
            if widget := self._widget(use):
                self._add(use, widget)
        if by.can_manage and memory.assets and "asset" in self.fields:
            self.fields["new_asset"] = forms.CharField(
                label=f"A new {'meter' if self.kind.asset_kind == 'meter' else 'asset'}’s name",
                required=False,
                help_text="Adds it to the project, and logs this entry against it.",
            )
        self._focus_on_the_number()

    def entry_fields(self) -> dict[str, str]:
        """As typed, with no regard to which fields the form happens to show now."""
        fields = {name: self.data.get(name, "") for name in self.kind.uses}
        fields["asset"] = self.data.get("new_asset", "").strip() or fields["asset"]
        for amount, unit in _UNIT_OF.items():
            is_unused = not (fields.get(amount) or (amount == "distance" and fields.get("sea_distance")))
            if unit in fields and is_unused and not self.kind.uses[unit].required:
                fields[unit] = ""
        return fields

    def rows(self) -> dict[str, list[list[forms.BoundField]]]:
        """The fields to show and to fold away, each amount in one row with its unit."""
        rows: dict[str, list[list[forms.BoundField]]] = {"shown": [], "folded": []}
        placed = set()
        for name in (name for name in self.fields if name in self.kind.uses or name == "new_asset"):
            if name not in placed:
                unit = _UNIT_OF.get(name, "")
                is_shown = self._is_shown(name)
                row = [name, unit] if unit in self.fields and self._is_shown(unit) == is_shown else [name]
                placed.update(row)
                rows["shown" if is_shown else "folded"].append([self[each] for each in row])
        return rows

    def _is_shown(self, name: str) -> bool:
        """A rare field is shown once it holds something, so that nothing is saved unseen."""
        if name == "new_asset":
            return bool(self[name].value())
        if not self.kind.uses[name].rare or self[name].errors:
            return True
        if name == "zone" or (name == "asset" and "item" in self.kind.from_asset):
            return bool(self.zones if name == "zone" else self.memory.assets) or bool(self[name].value())
        if self.kind.cumulative and name in self.kind.from_asset:
            return not self.memory.assets and self.kind.uses[name].required
        return bool(self[name].value())

    def _with_defaults(self, values: Mapping[str, str]) -> dict[str, str]:
        project, uses = self.by.project, self.kind.uses
        initial = {"date": self.today.isoformat(), "distance_unit": offers.distance_unit(project)}
        asks_item = uses["item"].required and not (self.kind.cumulative and self.memory.assets)
        if asks_item:
            likely = [
                key for key, item in self.items.items() if key in ("grid", "diesel") or item.group == "ppe"
            ]
            fitting = [key for key in likely if self.items[key].group == self.kind.groups[0]]
            initial["item"] = next(iter(fitting), "")
        item = self.items.get(values.get("item") or initial.get("item") or uses["item"].default)
        if self.kind.groups == ("vehicle",):
            initial["unit"] = offers.load_units(project)[0]
        elif item:
            initial["unit"] = offers.units_for(item, project)[0]
        return initial | dict(values)

    def _add(self, use: Use, widget: forms.Widget) -> None:
        name = use.name
        self.fields[name] = forms.CharField(
            label=use.label, required=False, widget=widget, help_text=use.field.help if use.rare else ""
        )
        if name in ("item", "asset", "vehicle", "zone"):
            self.fields[name].help_text = ""
        if name == "trips":
            widget.attrs["placeholder"] = "1"
        if use.required and not use.rare:
            widget.attrs["required"] = True
        if isinstance(widget, Select) and (value := self[name].value()):
            widget.offer(value)

    def _widget(self, use: Use) -> forms.Widget | None:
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
                has_zones = self.zones or self.initial.get("zone")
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
        if not memory.assets and not self.initial.get("asset"):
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

    def _focus_on_the_number(self) -> None:
        first = next(iter(self.kind.uses))
        last = self.memory.last
        name = "quantity" if self.initial.get(first) and last and "quantity" in last.typed else first
        self.fields[name].widget.attrs["autofocus"] = True
        chosen = (
            next((a for a in self.memory.assets if a.name == self["asset"].value()), None)
            if "asset" in self.fields
            else None
        )
        if self.kind.cumulative:
            self.fields[first].help_text = (
                self.memory.hint(chosen) if chosen else "The number on the register."
            )


class _YesCheckboxInput(forms.CheckboxInput):
    def __init__(self) -> None:
        super().__init__(check_test=lambda value: value == "yes")

    def format_value(self, value: Any) -> str:
        return "yes"

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.get(name, "")
