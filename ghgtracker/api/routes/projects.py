from typing import Any

from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.views import Pagination, ProjectView, SignedInView, StrictSerializer, validated
from ledger.project_setup import change_project, create_project
from projects.access import projects_of, require_admin
from projects.members import recipient_emails
from projects.models import Project


class RecipientsField(serializers.ListField):
    child = serializers.EmailField(max_length=254)

    def get_attribute(self, instance: Project) -> Any:
        return recipient_emails(instance)


class ProjectSerializer(StrictSerializer, serializers.ModelSerializer[Project]):
    report_recipients = RecipientsField(required=False, allow_null=True, max_length=200)
    factor_sets = serializers.ListField(
        child=serializers.CharField(max_length=40),
        required=False,
        max_length=20,
        help_text="In order: the first with an item prices it. Left out, the country suggests them.",
    )
    # Checked by `project_setup`, which also accepts a lower-case code.
    country = serializers.CharField(
        required=False, allow_blank=True, allow_null=True, help_text="An ISO code, such as GB."
    )

    class Meta:
        model = Project
        exclude = ["id", "factors_stamp"]
        # `project_setup` checks the code, and finds one that is taken in any letter case.
        extra_kwargs: dict[str, Any] = {"code": {"validators": Project._meta.get_field("code").validators}}


class Projects(SignedInView):
    pagination_class = Pagination

    @extend_schema(operation_id="projects_list", responses=ProjectSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The projects that you have a role in."""
        return self.page(projects_of(self.user), ProjectSerializer)

    @extend_schema(request=ProjectSerializer, responses={201: ProjectSerializer})
    def post(self, request: Request) -> Response:
        """Open a project. For admins."""
        require_admin(self.user)
        project = create_project(
            user=self.user, settings=validated(ProjectSerializer, request.data), now=timezone.now()
        )
        return Response(ProjectSerializer(project).data, 201)


class OneProject(ProjectView):
    @extend_schema(responses=ProjectSerializer)
    def get(self, request: Request, code: str) -> Response:
        return Response(ProjectSerializer(self.by.project).data)

    @extend_schema(request=ProjectSerializer, responses=ProjectSerializer)
    def patch(self, request: Request, code: str) -> Response:
        """Change settings. No past figure moves until a restatement."""
        settings = validated(ProjectSerializer, request.data, instance=self.by.project, partial=True)
        return Response(
            ProjectSerializer(change_project(by=self.by, settings=settings, now=timezone.now())).data
        )


urlpatterns = [
    path("projects/", Projects.as_view()),
    path("projects/<code>/", OneProject.as_view()),
]
