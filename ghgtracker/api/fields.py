"""Serializer fields that several routes use."""

from datetime import date
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from ledger.calc.months import month_key, read_month
from ledger.calc.numbers import plain


@extend_schema_field({"type": "string", "pattern": r"^[12]\d{3}-\d\d(-\d\d)?$", "example": "2026-03"})
class MonthField(serializers.Field[date, str, str, Any]):
    def to_internal_value(self, data: object) -> date:
        try:
            return read_month(str(data))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None

    def to_representation(self, value: date) -> str:
        return month_key(value)


@extend_schema_field({"type": "string", "format": "decimal", "example": "261.6795"})
class AmountField(serializers.ReadOnlyField):
    def to_representation(self, value: Decimal) -> str:
        return plain(value)
