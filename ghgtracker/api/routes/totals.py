from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.fields import AmountField
from ghgtracker.api.views import MonthsQuery, ProjectView, validated
from ledger.calc.problems import InputError
from ledger.models import Head
from workers.totals.reading import project_totals


class TotalsQuery(MonthsQuery):
    as_of = serializers.IntegerField(required=False, min_value=0, help_text="A position in the ledger.")


class MonthTotalSerializer(serializers.Serializer[Any]):
    total_kg = AmountField()
    cumulative_kg = AmountField(help_text="Since the project began, whatever the first month asked for.")


class TotalsSerializer(serializers.Serializer[Any]):
    """Amounts are kg. A key that would be zero is left out, but every month from first to last is present."""

    entries = serializers.IntegerField(help_text="Those that stand: not voided, and each correction once.")
    total_kg = AmountField()
    by_scope = serializers.DictField(child=serializers.CharField())
    by_category = serializers.DictField(child=serializers.CharField())
    by_source = serializers.DictField(child=serializers.CharField())
    by_zone = serializers.DictField(child=serializers.CharField())
    by_month = serializers.DictField(child=MonthTotalSerializer())
    scope2_market_kg = AmountField()
    biogenic_co2_kg = AmountField()
    pollutants_kg = serializers.DictField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())


class Totals(ProjectView):
    @extend_schema(parameters=[TotalsQuery], responses=TotalsSerializer)
    def get(self, request: Request, code: str) -> Response:
        """Exact at once, even while the workers are down."""
        project, query = self.by.project, validated(TotalsQuery, request.query_params)
        if "as_of" in query and query["as_of"] > (head := Head.objects.get(project=project).position):
            raise InputError.at("as_of", f"The ledger ends at position {head}.")
        return Response(project_totals(project, **query).as_json())


urlpatterns = [path("projects/<code>/totals/", Totals.as_view())]
