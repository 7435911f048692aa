"""Adding and changing a project's assets and zones. Every change is logged."""

from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.forms.models import model_to_dict

from projects.access import Access
from projects.members import log_change
from projects.models import Asset, AssetKind, Role, Zone


def save_asset(*, by: Access, asset: Asset, now: datetime) -> Asset:
    """`asset` is new, or one of the project's with its changes made. Raises ValidationError."""
    if asset.zone and asset.zone.project_id != by.project.pk:
        raise ValidationError({"zone": "This project has no such zone."})
    stored = Asset.objects.filter(project=by.project, pk=asset.pk).first()
    # A vehicle first named on a fuel fill is taken for plant, so those two may be swapped.
    if (
        stored
        and (stored.kind == AssetKind.METER) != (asset.kind == AssetKind.METER)
        and stored.entries.exists()
    ):
        raise ValidationError(
            {"kind": "It has entries, so it cannot change to or from a meter. Add another."}
        )
    _save(by, asset, stored, now)
    return asset


def save_zone(*, by: Access, zone: Zone, now: datetime) -> Zone:
    stored = Zone.objects.filter(project=by.project, pk=zone.pk).first()
    if stored and stored.name != zone.name and by.project.entries.filter(zone=stored.name).exists():
        raise ValidationError({"name": "Entries carry this name, so it cannot change. Add another zone."})
    _save(by, zone, stored, now)
    return zone


def _save(by: Access, named: Asset | Zone, stored: Asset | Zone | None, now: datetime) -> None:
    by.require(Role.MANAGER)
    named.project, named.name = by.project, " ".join(named.name.split())
    named.full_clean(exclude=["key"])
    noun = named._meta.verbose_name
    try:
        with transaction.atomic():
            named.save()
            if stored is None:
                log_change(by=by, subject=str(noun), before=None, after=named.name, now=now)
                return
            after = model_to_dict(named)
            for name, before in model_to_dict(stored).items():
                subject = f"{name} of {noun} {named.name}"
                log_change(by=by, subject=subject, before=before, after=after[name], now=now)
    except IntegrityError:
        raise ValidationError({"name": f"Another {noun} has this name. Choose another."}) from None
