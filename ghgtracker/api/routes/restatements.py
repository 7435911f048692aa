"""Previewing and applying restatements."""

from typing import Any

from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.fields import MonthField
from ghgtracker.api.views import ProjectView, StrictSerializer, validated
from workers.restatements.models import Restatement, State
from workers.restatements.requesting import (
    apply_restatement,
    preview_restatement,
    restatement_at,
    stop_restatement,
)


class RestatementSerializer(StrictSerializer):
    id = serializers.IntegerField(read_only=True)
    first_month = MonthField(required=False, allow_null=True, help_text="Leaves earlier entries alone.")
    only_stand_ins = serializers.BooleanField(default=False, help_text="Only entries with a stand-in year.")
    state = serializers.ChoiceField(State.values, read_only=True)
    percent = serializers.IntegerField(read_only=True, help_text="Of the preview, then of applying it.")
    preview = serializers.DictField(
        read_only=True,
        help_text="What it would change: `entries`, `change_kg`, `by_scope`, `by_month` (then by scope), "
        "`by_factor`, and the entries that can no longer be priced, as `unpriced`.",
    )
    result = serializers.DictField(read_only=True, help_text="What it has changed, in the same shape.")
    reason = serializers.CharField(read_only=True)
    why_stopped = serializers.CharField(read_only=True)
    batch = serializers.CharField(read_only=True, help_text="Finds its entries in `entries/`.")
    created_at = serializers.DateTimeField(read_only=True)


class ReasonSerializer(StrictSerializer):
    reason = serializers.CharField()


_ANSWERS: dict[int, Any] = {200: RestatementSerializer, 202: RestatementSerializer}


def _answer(job: Restatement, done: int = 200) -> Response:
    return Response(RestatementSerializer(job).data, 202 if job.is_busy else done)


class Restatements(ProjectView):
    @extend_schema(operation_id="projects_restatements_list", responses=RestatementSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        return self.page(self.by.project.restatements.all(), RestatementSerializer, ordering="-id")

    @extend_schema(request=RestatementSerializer, responses=dict.fromkeys((201, 202), RestatementSerializer))
    def post(self, request: Request, code: str) -> Response:
        """Preview what today's factors would change. A large ledger answers 202: ask again until `ready`."""
        options = validated(RestatementSerializer, request.data)
        return _answer(preview_restatement(by=self.by, now=timezone.now(), **options), 201)


class OneRestatement(ProjectView):
    @extend_schema(responses=RestatementSerializer)
    def get(self, request: Request, code: str, id: int) -> Response:
        return Response(RestatementSerializer(restatement_at(self.by.project, id)).data)


class ApplyRestatement(ProjectView):
    @extend_schema(request=ReasonSerializer, responses=_ANSWERS)
    def post(self, request: Request, code: str, id: int) -> Response:
        """A worker appends it to the ledger. 409 if the factors have changed since its preview."""
        reason = validated(ReasonSerializer, request.data)["reason"]
        return _answer(apply_restatement(by=self.by, number=id, reason=reason, now=timezone.now()))


class StopRestatement(ProjectView):
    @extend_schema(request=None, responses=RestatementSerializer)
    def post(self, request: Request, code: str, id: int) -> Response:
        """What has been appended stays, and a new restatement finds only the rest."""
        return _answer(stop_restatement(by=self.by, number=id))


urlpatterns = [
    path("projects/<code>/restatements/", Restatements.as_view()),
    path("projects/<code>/restatements/<int:id>/", OneRestatement.as_view()),
    path("projects/<code>/restatements/<int:id>/apply/", ApplyRestatement.as_view()),
    path("projects/<code>/restatements/<int:id>/stop/", StopRestatement.as_view()),
]
