"""The pages for assets and zones."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from ghgtracker.web.forms import NumberField, posted, problems_on
from ghgtracker.web.guards import in_project
from ledger.assets import check_asset
from ledger.calc.fields import FIELDS
from ledger.calc.kinds import KINDS
from ledger.calc.units import label, units_of
from ledger.factors.library import project_book
from projects.access import Access
from projects.models import Asset, AssetKind, Project, Role, Zone
from projects.registers import save_asset, save_zone

_FIELDS_OF = {
    AssetKind.METER.value: ("item", "unit", "multiplier", "sewer_share", "read_every_days"),
    AssetKind.PLANT.value: ("power_kw", "counted_elsewhere"),
    AssetKind.VEHICLE.value: ("item", "counted_elsewhere"),
}
_OTHER_KIND = {"plant": "vehicle", "vehicle": "plant"}


class AssetForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Asset
        fields = [
            *("name", "item", "unit", "multiplier", "sewer_share", "read_every_days", "power_kw"),
            *("zone", "operator", "counted_elsewhere", "is_active"),
        ]
        field_classes = dict.fromkeys(("multiplier", "sewer_share", "power_kw"), NumberField)
        labels = {"read_every_days": "Days between readings", "sewer_share": "Share to sewer"}
        help_texts = {
            "multiplier": "What the register is multiplied by, as marked on the meter.",
            "sewer_share": "For water: from 0 to 1.",
            "power_kw": "For electric plant that is logged by run hours.",
            "operator": "This decides the scope.",
        }

    def __init__(self, data: Any, project: Project, asset: Asset) -> None:
        super().__init__(data, instance=asset)
        is_meter = asset.kind == AssetKind.METER
        items = project_book(project).items(KINDS["meter" if is_meter else "trip"].groups)
        offered = {item.key: item.name for item in items}
        if asset.item:
            offered.setdefault(asset.item, asset.item)
        self.fields["item"] = forms.ChoiceField(
            label="What it measures" if is_meter else "Vehicle type",
            choices=[("", "Choose…"), *offered.items()],
            required=is_meter,
        )
        self.fields["unit"] = forms.ChoiceField(
            choices=[(key, label(key)) for key in units_of("energy", "volume", "mass")]
        )
        self.fields["zone"] = forms.ModelChoiceField(project.zones.all(), required=False, empty_label="None")
        self.fields["operator"].widget.choices = [("", "As usual"), *FIELDS["operator"].choices.items()]
        self.fields["counted_elsewhere"].label = (
            "Its fuel is logged" if asset.kind == AssetKind.VEHICLE else "On a metered supply"
        )
        self.fields[
            "counted_elsewhere"
        ].help_text = "Its use is then recorded but posts nothing, so that nothing counts twice."
        unused = {name for names in _FIELDS_OF.values() for name in names} - set(_FIELDS_OF[asset.kind])
        for name in unused | (set() if asset.pk else {"is_active"}):
            del self.fields[name]


class ZoneForm(forms.Form):
    name = forms.CharField(label="New zone", max_length=100)


@in_project(Role.MANAGER)
def assets(request: HttpRequest, by: Access) -> HttpResponse:
    listed = by.project.assets.select_related("zone").order_by("-is_active", "kind", "key")
    return render(request, "setup/assets.html", {"assets": listed})


@in_project(Role.MANAGER)
def asset(request: HttpRequest, by: Access, pk: int | None = None, kind: str = "") -> HttpResponse:
    if pk is None:
        measures = {"item": "grid", "unit": "kWh"} if kind == AssetKind.METER else {}
        edited = Asset(project=by.project, kind=kind, **measures)
    else:
        edited = get_object_or_404(by.project.assets.all(), pk=pk)
        if edited.kind != AssetKind.METER and request.GET.get("kind") in _OTHER_KIND:
            edited.kind = request.GET["kind"]
    title = edited.name or f"Add {'plant' if kind == AssetKind.PLANT else f'a {kind}'}"
    form = AssetForm(posted(request), by.project, edited)
    if form.is_valid():
        with problems_on(form):
            check_asset(by.project, edited)
            save_asset(by=by, asset=edited, now=timezone.now())
            messages.success(request, f"{edited.name} is saved.")
            return redirect("assets", by.project.code)
    other_kind = _OTHER_KIND.get(edited.kind) if pk else None
    return render(
        request, "setup/one.html", {"form": form, "title": title, "back": "assets", "other_kind": other_kind}
    )


@in_project(Role.MANAGER)
def zones(request: HttpRequest, by: Access) -> HttpResponse:
    form = ZoneForm(posted(request))
    if form.is_valid():
        with problems_on(form):
            save_zone(by=by, zone=Zone(name=form.cleaned_data["name"]), now=timezone.now())
            return redirect("zones", by.project.code)
    return render(request, "setup/zones.html", {"form": form, "zones": by.project.zones.all()})


class ZoneChangeForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Zone
        fields = ["name", "is_active"]


@in_project(Role.MANAGER)
def zone(request: HttpRequest, by: Access, pk: int) -> HttpResponse:
    edited = get_object_or_404(by.project.zones.all(), pk=pk)
    title, form = edited.name, ZoneChangeForm(posted(request), instance=edited)
    if form.is_valid():
        with problems_on(form):
            save_zone(by=by, zone=edited, now=timezone.now())
            return redirect("zones", by.project.code)
    return render(request, "setup/one.html", {"form": form, "title": title, "back": "zones"})
