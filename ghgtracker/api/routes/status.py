from typing import Any

from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.views import SignedInView
from projects.access import require_admin
from workers.monitoring.status import background_status


class StatusSerializer(serializers.Serializer[Any]):
    broker_reachable = serializers.BooleanField()
    workers_silent_seconds = serializers.IntegerField(allow_null=True, help_text="Normally under 10.")
    lagging_projects = serializers.IntegerField()
    lag_entries = serializers.IntegerField(help_text="Not yet folded into stored totals.")
    mail_waiting = serializers.IntegerField()
    mail_oldest_seconds = serializers.IntegerField()
    mail_failed = serializers.IntegerField(help_text="Or may not have arrived; neither resent nor dismissed.")


class Status(SignedInView):
    @extend_schema(responses=StatusSerializer)
    def get(self, request: Request) -> Response:
        """Worker lag and mail backlog, for monitoring. For admins."""
        require_admin(self.user)
        return Response(background_status(timezone.now()))


urlpatterns = [path("status/", Status.as_view())]
