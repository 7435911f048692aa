"""Factors, editions and market instruments as the API takes and shows them."""

from typing import Any

from rest_framework import serializers

from ghgtracker.api.entry_output import CitedFileSerializer, FactorUsedSerializer
from ghgtracker.api.fields import AmountField
from ghgtracker.api.views import StrictSerializer
from ledger.calc.factors import GROUPS
from ledger.calc.gases import RESTATABLE_BASES
from ledger.models import MarketInstrument, OwnFactor

_MASSES = ("co2e_kg", "co2_kg", "ch4_kg", "n2o_kg", "co2_biogenic_kg", "upstream_kg")
_DECLARED = ("per", "valid_from", "valid_to", "source", "files", "evidence", "added_at", "withdrawn_at")


class FactorQuery(StrictSerializer):
    text = serializers.CharField(required=False, max_length=200, help_text="In a key, name, alias or row.")
    group = serializers.ChoiceField(list(GROUPS), required=False)
    date = serializers.DateField(required=False, help_text="The day of the activity. Today, if left out.")
    unconverted = serializers.BooleanField(
        default=False, help_text="Only those that cannot be converted to the chosen warming potentials."
    )


class LibraryQuery(FactorQuery):
    set = serializers.CharField(required=False, max_length=40)
    gwp = serializers.ChoiceField(RESTATABLE_BASES, required=False)


class SetSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    publisher = serializers.CharField()
    licence = serializers.CharField()
    editions = serializers.ListField(child=serializers.CharField())
    items = serializers.IntegerField()


class RateSerializer(FactorUsedSerializer):
    part = serializers.CharField(source="factor.part")
    kg = serializers.DictField(
        source="factor.kg", child=AmountField(), help_text="Of each gas, as published."
    )
    unconverted = serializers.BooleanField(help_text="It keeps the publisher's warming potentials.")
    note = serializers.CharField(source="factor.note")


class ListedSerializer(serializers.Serializer[Any]):
    item = serializers.CharField(source="key", help_text="What an entry gives as its `item`.")
    group = serializers.CharField(source="direct.factor.group")
    factor = RateSerializer(source="direct")
    upstream = RateSerializer(many=True)


class UploadSerializer(StrictSerializer):
    file = serializers.FileField()
    edition = serializers.CharField(required=False, allow_blank=True, help_text="In place of its own name.")
    load = serializers.BooleanField(default=False, help_text="Without this, nothing is kept.")


class DifferenceSerializer(serializers.Serializer[Any]):
    before = RateSerializer(allow_null=True)
    after = RateSerializer()


class ComparisonSerializer(serializers.Serializer[Any]):
    set = serializers.CharField()
    edition = serializers.CharField()
    is_held = serializers.BooleanField(help_text="All of it was already in use, so there is nothing to load.")
    same = serializers.IntegerField()
    changed = DifferenceSerializer(many=True)
    added = DifferenceSerializer(many=True)
    warnings = serializers.ListField(child=serializers.CharField())


class OfferSerializer(serializers.Serializer[Any]):
    layout = serializers.CharField(help_text="What the file was read as.")
    loaded = serializers.BooleanField()
    editions = ComparisonSerializer(many=True)
    remarks = serializers.ListField(child=serializers.CharField(), help_text="What was left out, and why.")


class _DeclaredSerializer(StrictSerializer):
    files = serializers.ListField(
        child=serializers.FileField(),
        write_only=True,
        required=False,
        help_text="Photos or PDFs to keep as evidence. Send the whole request as multipart/form-data.",
    )
    evidence = CitedFileSerializer(many=True, read_only=True)
    added_at = serializers.DateTimeField(read_only=True)
    withdrawn_at = serializers.DateTimeField(read_only=True, allow_null=True)


class OwnFactorSerializer(_DeclaredSerializer, serializers.ModelSerializer[OwnFactor]):
    class Meta:
        model = OwnFactor
        fields = ["id", "item", "name", "group", *_MASSES, "gwp", "route", *_DECLARED]
        extra_kwargs = {name: {"normalize_output": True} for name in _MASSES}


class InstrumentSerializer(_DeclaredSerializer, serializers.ModelSerializer[MarketInstrument]):
    meter = serializers.CharField(
        required=False, allow_null=True, allow_blank=True, help_text="By name. None covers all power."
    )

    class Meta:
        model = MarketInstrument
        fields = ["id", "basis", "name", "meter", "share", "co2e_kg", *_DECLARED]
        extra_kwargs = {name: {"normalize_output": True} for name in ("share", "co2e_kg")}
