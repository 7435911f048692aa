"""A project's assets and zones, as entries name them."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from ledger.calc.activity import Activity
from ledger.calc.fields import as_text
from ledger.calc.reading import KnownAsset, Reader, name_key
from projects.models import Asset, Project, Zone
from projects.quick_rows import model_rows, run

_ASSETS = """, zone.key, zone.name FROM projects_asset own LEFT JOIN projects_zone zone ON zone.id = zone_id
    WHERE own.project_id = %s AND (own.key = ANY(%s::text[]) OR own.id = ANY(%s::bigint[]))"""
_ZONES = "SELECT key, name FROM projects_zone WHERE project_id = %s AND key = ANY(%s::text[])"


def known_asset(asset: Asset) -> KnownAsset:
    defaults = {name: as_text(value) for name, value in asset.entry_defaults().items()}
    return KnownAsset(asset.name, asset.kind, defaults)


class Names:
    """Tells a reader the names that some entries use, and stores the ones that they add."""

    def __init__(
        self,
        project: Project,
        reader: Reader,
        entries: Iterable[Mapping[str, str]],
        asset_ids: Iterable[int] = (),
    ) -> None:
        self._project, self._reader = project, reader
        asset_keys, zone_keys, ids = set(), set(), set(asset_ids)
        for typed in entries:
            asset_keys.add(name_key(typed.get("asset", "")))
            zone_keys.add(name_key(typed.get("zone", "")))
        self.assets: dict[str, Asset] = {}
        self._zones: dict[str, str] = {}
        if ids or any(asset_keys):
            for asset, (key, name) in model_rows(Asset, _ASSETS, [project.pk, list(asset_keys), list(ids)]):
                self.assets[asset.key] = asset
                if asset.zone_id:
                    asset.zone = Zone(asset.zone_id, name=name, key=key)
                    self._zones[key] = name
        if any(zone_keys):
            self._zones.update(run(_ZONES, [project.pk, list(zone_keys)]))
        self.asset_names = {asset.pk: asset.name for asset in self.assets.values()}
        reader.assets.update({key: known_asset(asset) for key, asset in self.assets.items()})
        reader.zones.update(self._zones)

    def keep(self, activity: Activity) -> int | None:
        """Store any name that is new, and return the id of the activity's asset."""
        if not (activity.asset or activity.zone):
            return None
        self._reader.learn_names(activity)
        if activity.zone and (key := name_key(activity.zone)) not in self._zones:
            self._zones[key] = Zone.objects.get_or_create(
                project=self._project, key=key, defaults={"name": activity.zone}
            )[0].name
        if not activity.asset:
            return None
        if (key := name_key(activity.asset)) not in self.assets:
            name, kind, defaults = self._reader.assets[key]
            settings = {"item": defaults.get("item", ""), "unit": defaults.get("unit", "")}
            multiplier = Decimal(defaults.get("multiplier", 1))
            self.assets[key], _ = Asset.objects.get_or_create(
                project=self._project,
                key=key,
                defaults={"name": name, "kind": kind, "multiplier": multiplier, **settings},
            )
        return self.assets[key].pk
