from decimal import Decimal
from typing import Any

from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.fields import AmountField
from ghgtracker.api.views import ProjectView, StrictSerializer, validated
from ledger.planning.in_project import PROJECT_ESTIMATORS, project_estimate
from projects.budgets import set_budget
from projects.models import Budget
from workers.budgets.outlook import budget_outlook
from workers.totals.reading import project_totals


class NewBudgetSerializer(StrictSerializer):
    """Days and spread that are left out are the last revision's, or else the project's."""

    total_kg = serializers.DecimalField(40, None, min_value=Decimal(0), required=False)
    estimator = serializers.ChoiceField(list(PROJECT_ESTIMATORS), required=False)
    inputs = serializers.DictField(required=False, help_text="The estimator's, as its own route takes them.")
    first_day = serializers.DateField(required=False)
    last_day = serializers.DateField(required=False)
    spread = serializers.ChoiceField(Budget.Spread.choices, required=False)
    reason = serializers.CharField(required=False, allow_blank=True, max_length=900)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("total_kg" in attrs) == ("estimator" in attrs) or ("inputs" in attrs) != ("estimator" in attrs):
            raise serializers.ValidationError(
                {"total_kg": "Give either this, or an estimator and its inputs."}
            )
        return attrs


class BudgetSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField()
    total_kg = AmountField()
    first_day = serializers.DateField()
    last_day = serializers.DateField()
    spread = serializers.ChoiceField(Budget.Spread.choices)
    reason = serializers.CharField()
    author = serializers.EmailField(source="author.email", allow_null=True)
    set_at = serializers.DateTimeField()


class OutlookSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField()
    budget_kg = AmountField()
    actual_kg = AmountField()
    planned_to_date_kg = AmountField()
    forecast_kg = serializers.CharField(allow_null=True, help_text="Null while there is too little to go on.")
    method = serializers.CharField(help_text="How the forecast was made.")
    planned = serializers.DictField(child=serializers.CharField(), help_text="Cumulative kg by month.")


class Budgets(ProjectView):
    @extend_schema(responses=BudgetSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """Every revision, the latest first."""
        return self.page(
            self.by.project.budgets.select_related("author"), BudgetSerializer, ordering="-revision"
        )

    @extend_schema(request=NewBudgetSerializer, responses={201: BudgetSerializer, 200: BudgetSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Add a revision, from a figure or from an estimate. The same again adds none, and is 200."""
        terms, now = validated(NewBudgetSerializer, request.data), timezone.now()
        if key := terms.pop("estimator", None):
            estimate = project_estimate(
                self.by.project, PROJECT_ESTIMATORS[key], terms.pop("inputs"), now=now
            )
            reason = f"{terms.get('reason', '')} {estimate.budget_basis}".strip()
            terms |= {"total_kg": estimate.budget_kg, "reason": reason}
        budget, is_new = set_budget(by=self.by, now=now, **terms)
        return Response(BudgetSerializer(budget).data, 201 if is_new else 200)


class Outlook(ProjectView):
    @extend_schema(responses=OutlookSerializer)
    def get(self, request: Request, code: str) -> Response:
        """Budget, actual and the forecast at completion. 404 until there is a budget."""
        project = self.by.project
        outlook = budget_outlook(project, totals=project_totals(project), on=project.today(timezone.now()))
        if outlook is None:
            raise NotFound("This project has no budget yet.")
        return Response(outlook.as_json())


urlpatterns = [
    path("projects/<code>/budgets/", Budgets.as_view()),
    path("projects/<code>/outlook/", Outlook.as_view()),
]
