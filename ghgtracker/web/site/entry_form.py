"""The form of an activity kind, made from its declaration. The ledger does all of the checking."""

from collections.abc import Mapping
from datetime import date

from django import forms
from django.http import QueryDict

from ghgtracker.web.site import offers
from ghgtracker.web.site.memory import Memory
from ghgtracker.web.site.widgets import Select, Widgets
from ledger.calc.kind import Use
from projects.access import Access

_UNIT_OF = {"quantity": "unit", "distance": "distance_unit"}


class EntryForm(forms.Form):
    def __init__(
        self, data: QueryDict | None, *, by: Access, memory: Memory, values: Mapping[str, str], today: date
    ) -> None:
        self.by, self.memory, self.kind, self.today = by, memory, memory.kind, today
        widgets = Widgets(by, memory, values=values, today=today)
        self.items, self.zones = widgets.items, widgets.zones
        super().__init__(data, initial=self._with_defaults(values))
        for use in self.kind.uses.values():
            if widget := widgets.of(use):
                self._add(use, widget)
        if by.can_manage and memory.assets and "asset" in self.fields:
            self.fields["new_asset"] = forms.CharField(
                label=f"A new {'meter' if self.kind.asset_kind == 'meter' else 'asset'}’s name",
                required=False,
                help_text="Adds it to the project, and logs this entry against it.",
            )
        self._focus_on_the_number()
        if self.kind.cumulative:
            self._show_the_last_reading()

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
        # The help for a name says how to spell it, which a list of choices makes needless.
        is_explained = use.rare and name not in ("item", "asset", "vehicle", "zone")
        if name == "trips":
            widget.attrs["placeholder"] = "1"
        if use.required and not use.rare:
            widget.attrs["required"] = True
        if isinstance(widget, Select) and (value := (self.data if self.is_bound else self.initial).get(name)):
            widget.offer(value)
        self.fields[name] = forms.CharField(
            label=use.label, required=False, widget=widget, help_text=use.field.help if is_explained else ""
        )

    def _focus_on_the_number(self) -> None:
        first, last = next(iter(self.kind.uses)), self.memory.last
        # A trip's route is remembered, so if it had a load, that is the number to type.
        name = "quantity" if self.initial.get(first) and last and "quantity" in last.typed else first
        self.fields[name].widget.attrs["autofocus"] = True

    def _show_the_last_reading(self) -> None:
        chosen = next((asset for asset in self.memory.assets if asset.name == self["asset"].value()), None)
        self.fields["quantity"].help_text = (
            self.memory.hint(chosen) if chosen else "The number on the register."
        )
