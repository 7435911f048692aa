from typing import Any

from django.http.response import HttpResponseBase
from django.urls import path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.fields import AmountField, MonthField
from ghgtracker.api.routes.totals import TotalsSerializer
from ghgtracker.api.views import ProjectView, StrictSerializer, validated
from ghgtracker.report_downloads import FILES, report_download
from ledger.calc.problems import InputError
from ledger.calc.scopes import VIEWS
from projects.models import Project
from workers.reports.building import whole_job
from workers.reports.figures.period import Period
from workers.reports.finding import issued_report
from workers.reports.models import Report
from workers.reports.requesting import request_report


class ReportRequestSerializer(StrictSerializer):
    """Give `month`, or `from` and `to`, or `close_out`."""

    month = MonthField(required=False)
    to = MonthField(required=False, help_text="The last month of a longer period.")
    close_out = serializers.BooleanField(default=False, help_text="The whole job, in client view.")
    view = serializers.ChoiceField(VIEWS, required=False, help_text="Left out, the project's own.")
    send = serializers.BooleanField(default=True, help_text="Email it to each recipient who has not had it.")

    def get_fields(self) -> dict[str, Any]:
        first = MonthField(required=False, help_text="The first month of a longer period.")
        return {"from": first, **super().get_fields()}


class AcceptedSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="Stands for `month` in the report's address.")
    url = serializers.CharField(help_text="Where it will be.")


class ListedReportSerializer(serializers.ModelSerializer[Report]):
    first = MonthField()
    last = MonthField()
    total_kg = AmountField()
    to_date_kg = AmountField()

    class Meta:
        model = Report
        exclude = ["id", "project"]


class ReportSerializer(serializers.Serializer[Any]):
    """With these come all the report's other tables, which docs/hash-format.md lists."""

    month = serializers.CharField(help_text="The report's key: its month, `FIRST_LAST` or `close-out`.")
    revision = serializers.IntegerField()
    position = serializers.IntegerField(help_text="The last entry that it counts.")
    head_hash = serializers.CharField()
    view = serializers.ChoiceField(VIEWS)
    issued_at = serializers.DateTimeField()
    totals = TotalsSerializer(help_text="Of the month or period.")
    totals_to_date = TotalsSerializer()


class RevisionQuery(StrictSerializer):
    revision = serializers.IntegerField(required=False, min_value=0, help_text="Left out, the latest.")


class Reports(ProjectView):
    @extend_schema(operation_id="reports_list", responses=ListedReportSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """Every revision that has been issued, oldest first."""
        return self.page(Report.objects.filter(project=self.by.project), ListedReportSerializer)

    @extend_schema(request=ReportRequestSerializer, responses={202: AcceptedSerializer})
    def post(self, request: Request, code: str) -> Response:
        """A worker issues and emails it. If nothing has changed since its last revision, none is made."""
        asked = validated(ReportRequestSerializer, request.data)
        period = _period(self.by.project, asked)
        request_report(
            by=self.by, period=period, view=asked.get("view", ""), send=asked["send"], now=timezone.now()
        )
        return Response({"key": period.key, "url": request.build_absolute_uri(f"{period.key}/")}, 202)


def _period(project: Project, asked: dict[str, Any]) -> Period:
    given = {name for name in ("month", "from", "to", "close_out") if asked.get(name)}
    if given == {"month"}:
        return Period.between(asked["month"], asked["month"])
    if given == {"from", "to"}:
        return Period.between(asked["from"], asked["to"])
    if given == {"close_out"}:
        return whole_job(project)
    raise InputError.at("month", "Give a month such as 2026-03, or else `from` and `to`, or `close_out`.")


class IssuedView(ProjectView):
    def report(self, month: str) -> Report:
        revision = validated(RevisionQuery, self.request.query_params).get("revision")
        return issued_report(self.by.project, month, revision)


class OneReport(IssuedView):
    @extend_schema(parameters=[RevisionQuery], responses=ReportSerializer)
    def get(self, request: Request, code: str, month: str) -> Response:
        """404 until it has been issued."""
        content = self.report(month).content
        (ledger,) = content["ledgers"]
        witness = {name: ledger[name] for name in ("position", "head_hash")}
        return Response({"month": content["key"], "revision": content["revision"], **witness, **content})


def _file_view(kind: str, media_type: str) -> type[IssuedView]:
    class ReportFile(IssuedView):
        @extend_schema(parameters=[RevisionQuery], responses={(200, media_type): OpenApiTypes.BINARY})
        def get(self, request: Request, code: str, month: str) -> HttpResponseBase:
            """A file of the report as it was issued. The pack is a zip that `verify` can check anywhere."""
            return report_download(self.report(month), kind)

    return ReportFile


urlpatterns = [
    path("projects/<code>/reports/", Reports.as_view()),
    path("projects/<code>/reports/<str:month>/", OneReport.as_view()),
    *(
        path(f"projects/<code>/reports/<str:month>/{kind}/", _file_view(kind, media_type).as_view())
        for kind, media_type in FILES.items()
        if kind != "json"
    ),
]
