"""An asset's settings fill the blanks of entries, so they must be ones that the project can price."""

from django.core.exceptions import ValidationError

from ledger.calc.book import NoFactorError
from ledger.calc.kinds import KINDS
from ledger.calc.units import dimension, label, read_unit
from ledger.factors.library import project_book
from projects.models import Asset, AssetKind, Project


def check_asset(project: Project, asset: Asset) -> None:
    """Also spells its item and unit as their keys. Raises ValidationError."""
    try:
        asset.unit = asset.unit and read_unit(asset.unit, project.country)[0]
    except ValueError as error:
        raise ValidationError({"unit": str(error)}) from None
    if not asset.item or asset.kind == AssetKind.PLANT:
        return
    groups = KINDS["meter" if asset.kind == AssetKind.METER else "trip"].groups
    try:
        item = project_book(project).find(asset.item, groups)
    except NoFactorError as error:
        raise ValidationError({"item": str(error)}) from None
    asset.item = item.key
    if (
        asset.kind == AssetKind.METER
        and asset.unit
        and dimension(asset.unit) not in map(dimension, item.pers)
    ):
        raise ValidationError({"unit": f"{item.name} is measured in a unit such as {label(item.pers[0])}."})
