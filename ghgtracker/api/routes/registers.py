"""A project's assets and zones."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.views import ProjectView, StrictSerializer, validated
from ledger.assets import check_asset
from ledger.calc.problems import InputError, quoted
from ledger.calc.reading import name_key
from projects.access import Access
from projects.models import Asset, Zone
from projects.registers import save_asset, save_zone


class ZoneSerializer(StrictSerializer, serializers.ModelSerializer[Zone]):
    class Meta:
        model = Zone
        fields = ["id", "name", "is_active"]


class AssetSerializer(StrictSerializer, serializers.ModelSerializer[Asset]):
    zone = serializers.CharField(required=False, allow_null=True, allow_blank=True, help_text="By name.")

    class Meta:
        model = Asset
        exclude = ["project", "key"]
        extra_kwargs = {
            name: {"normalize_output": True} for name in ("multiplier", "sewer_share", "power_kw")
        }


def _saved_asset(by: Access, asset: Asset, data: object) -> Any:
    values = validated(AssetSerializer, data, partial=asset.pk is not None)
    if "zone" in values:
        name = values["zone"] or ""
        values["zone"] = by.project.zones.filter(key=name_key(name)).first()
        if name and not values["zone"]:
            raise InputError.at("zone", f"There is no zone {quoted(name)}. Add it first.")
    _assign(asset, values)
    check_asset(by.project, asset)
    return AssetSerializer(save_asset(by=by, asset=asset, now=timezone.now())).data


def _saved_zone(by: Access, zone: Zone, data: object) -> Any:
    _assign(zone, validated(ZoneSerializer, data, partial=zone.pk is not None))
    return ZoneSerializer(save_zone(by=by, zone=zone, now=timezone.now())).data


def _assign(named: Asset | Zone, values: dict[str, Any]) -> None:
    for name, value in values.items():
        setattr(named, name, value)


class Assets(ProjectView):
    @extend_schema(responses=AssetSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """The project's meters, plant and vehicles."""
        return self.page(self.by.project.assets.select_related("zone"), AssetSerializer)

    @extend_schema(request=AssetSerializer, responses={201: AssetSerializer})
    def post(self, request: Request, code: str) -> Response:
        return Response(_saved_asset(self.by, Asset(), request.data), 201)


class OneAsset(ProjectView):
    @extend_schema(responses=AssetSerializer)
    def get(self, request: Request, code: str, id: int) -> Response:
        return Response(AssetSerializer(get_object_or_404(self.by.project.assets, pk=id)).data)

    @extend_schema(request=AssetSerializer, responses=AssetSerializer)
    def patch(self, request: Request, code: str, id: int) -> Response:
        """Only new entries take the new settings. Retire an asset by setting `is_active` to false."""
        return Response(_saved_asset(self.by, get_object_or_404(self.by.project.assets, pk=id), request.data))


class Zones(ProjectView):
    @extend_schema(responses=ZoneSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        return self.page(self.by.project.zones.all(), ZoneSerializer)

    @extend_schema(request=ZoneSerializer, responses={201: ZoneSerializer})
    def post(self, request: Request, code: str) -> Response:
        return Response(_saved_zone(self.by, Zone(), request.data), 201)


class OneZone(ProjectView):
    @extend_schema(responses=ZoneSerializer)
    def get(self, request: Request, code: str, id: int) -> Response:
        return Response(ZoneSerializer(get_object_or_404(self.by.project.zones, pk=id)).data)

    @extend_schema(request=ZoneSerializer, responses=ZoneSerializer)
    def patch(self, request: Request, code: str, id: int) -> Response:
        """A zone that entries name cannot be renamed."""
        return Response(_saved_zone(self.by, get_object_or_404(self.by.project.zones, pk=id), request.data))


urlpatterns = [
    path("projects/<code>/assets/", Assets.as_view()),
    path("projects/<code>/assets/<int:id>/", OneAsset.as_view()),
    path("projects/<code>/zones/", Zones.as_view()),
    path("projects/<code>/zones/<int:id>/", OneZone.as_view()),
]
