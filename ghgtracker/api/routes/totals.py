from collections.abc import Iterator
from typing import Any

from django.http import QueryDict
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.fields import AmountField
from ghgtracker.api.views import MonthsQuery, ProjectView, validated
from ledger.calc.months import last_day, month_key, month_of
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
        project = self.by.project
        query = validated(TotalsQuery, request.query_params, context={"project": project})
        if "as_of" in query and query["as_of"] > (head := Head.objects.get(project=project).position):
            raise InputError.at("as_of", f"The ledger ends at position {head}.")
        totals = project_totals(project, **query)
        totals.warnings += _widened(request.query_params, query)
        return Response(totals.as_json())


def _widened(given: QueryDict, query: dict[str, Any]) -> Iterator[str]:
    """Totals are kept by the month, so a day inside one brings in days that were not asked for."""
    for name, key, edge in (("from", "first", month_of), ("to", "last", last_day)):
        if (month := query.get(key)) and given[name] not in (month_key(month), str(edge(month))):
            yield f"Totals are of whole months, so {name}={given[name]} was taken as {edge(month)}."


urlpatterns = [path("projects/<code>/totals/", Totals.as_view())]
