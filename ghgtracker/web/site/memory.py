"""What a form remembers, so that a routine entry is one number."""

from dataclasses import dataclass

from ghgtracker.web.summaries import as_form_text
from ledger.calc.kind import Kind
from ledger.calc.numbers import brief, read_number
from ledger.calc.units import label
from ledger.due import latest_by_asset
from ledger.models import Entry
from ledger.names import known_asset
from projects.access import Access
from projects.models import Asset, AssetKind

_RECENT_ENTRIES = 40
_REMEMBERED = (
    *("item", "unit", "asset", "zone", "operator", "power_kw", "sewer_share"),
    *("vehicle", "distance", "sea_distance", "distance_unit", "round_trip", "purpose", "carrier", "facility"),
)


@dataclass
class Memory:
    kind: Kind
    recent: list[Entry]  # the latest first
    assets: dict[Asset, Entry | None]  # those that suit the kind, each with its latest entry
    last: Entry | None  # the person's own if there is one

    @classmethod
    def of(cls, by: Access, kind: Kind) -> "Memory":
        entries = Entry.objects.filter(project=by.project, kind=kind.key).standing()
        recent = list(entries.order_by("-date", "-position")[:_RECENT_ENTRIES])
        own = [entry for entry in recent if by.user and entry.owner_id == by.user.pk]
        # Anything can be fuelled, and a meter can have a gas bill.
        suited = AssetKind.values if kind.key == "fuel" else [kind.asset_kind]
        assets = latest_by_asset(by.project.assets.filter(is_active=True, kind__in=suited), kind=kind.key)
        if kind.key == "fuel":
            assets = {a: e for a, e in assets.items() if a.kind != AssetKind.METER or e}
        return cls(kind, recent, assets, next(iter(own + recent), None))

    def recently_used(self, name: str) -> list[str]:
        return list(dict.fromkeys(filter(None, (entry.fields.get(name) for entry in self.recent))))

    def values(self, asset: Asset | None = None) -> dict[str, str]:
        """For this asset, or else as last time."""
        if asset:
            return self.values_of(asset) | {"asset": asset.name}
        if self.last is None:
            only = next(iter(self.assets)) if self.kind.cumulative and self.assets else None
            return self.values(only) if only else {}
        used = next((asset for asset in self.assets if asset.pk == self.last.asset_id), None)
        return self._kept(self.last) | {"asset": used.name if used else ""}

    def values_of(self, asset: Asset) -> dict[str, str]:
        """What choosing this asset fills in. The blanks clear what the one before it had filled."""
        settings = known_asset(asset).defaults if asset.kind == self.kind.asset_kind else {}
        own = {name: settings[name] for name in ("item", "power_kw") if settings.get(name)}
        filled = {name: text for name, text in own.items() if name in self.kind.from_asset}
        latest = self.assets[asset]
        values = ({} if self.kind.cumulative else filled) | (self._kept(latest) if latest else {})
        values.pop("asset", None)
        return {"operator": "", "zone": ""} | values

    def hint(self, asset: Asset) -> str:
        if not self.kind.cumulative:
            return ""
        if (reading := self.assets[asset]) is None:
            return f"The first reading of {asset.name}{f', in {label(asset.unit)}' if asset.unit else ''}."
        fields = as_form_text(reading.fields)
        register = f"{brief(read_number(fields['quantity'])[0])} {label(fields['unit'])}"
        return f"Last reading: {register} on {reading.date.day} {reading.date:%b %Y}."

    def _kept(self, entry: Entry) -> dict[str, str]:
        """Only what was typed: whatever was filled in for it will be filled in again."""
        fields = as_form_text(entry.fields)
        names = {*entry.typed, "item", "distance_unit"} & set(_REMEMBERED) & fields.keys()
        if self.kind.cumulative:
            names -= set(self.kind.from_asset)
        return {name: fields[name] for name in names if fields[name] != self.kind.defaults.get(name)}
