"""A route for each estimator, alone and in a project. None of them stores anything."""

from collections.abc import Callable

from django.urls import URLPattern, path
from django.utils import timezone
from drf_spectacular.utils import OpenApiExample, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.estimate_schema import inputs_schema, result_schema
from ghgtracker.api.views import ProjectView, SignedInView, json_object
from ledger.calc.estimates import ESTIMATORS, what_if
from ledger.calc.estimates.changes import WHAT_IF
from ledger.calc.estimates.declaring import Estimator, Input
from ledger.planning.in_project import PROJECT_ESTIMATORS, project_estimate, project_what_if
from ledger.planning.running import full_json, inputs_of, run_estimator
from projects.models import Role
from workers.totals.reading import project_totals

Handler = Callable[..., Response]


def _described(
    estimator: Estimator, inputs: list[Input], said: str, *, with_example: bool = False
) -> Callable[[Handler], Handler]:
    return extend_schema(
        description=said,
        request={"application/json": inputs_schema(inputs)},
        responses={200: result_schema(estimator)},
        examples=[OpenApiExample("Example", dict(estimator.example), request_only=True)] * with_example,
    )


def _alone(estimator: Estimator) -> URLPattern:
    class Estimate(SignedInView):
        @_described(estimator, inputs_of(estimator, in_project=False), estimator.summary, with_example=True)
        def post(self, request: Request) -> Response:
            estimate = run_estimator(estimator, json_object(request.data), today=timezone.localdate())
            return Response(full_json(estimator, estimate))

    return path(f"estimates/{estimator.key}/", Estimate.as_view())


def _in_project(estimator: Estimator) -> URLPattern:
    said = f"{estimator.summary} The project's factors come first."

    class ProjectEstimate(ProjectView):
        least_role_to_write = Role.VIEWER

        @_described(estimator, inputs_of(estimator, in_project=True), said)
        def post(self, request: Request, code: str) -> Response:
            raw = json_object(request.data)
            return Response(
                full_json(estimator, project_estimate(self.by.project, estimator, raw, now=timezone.now()))
            )

    return path(f"projects/<code>/estimates/{estimator.key}/", ProjectEstimate.as_view())


class WhatIf(ProjectView):
    least_role_to_write = Role.VIEWER

    @_described(
        what_if.ESTIMATOR, list(WHAT_IF.inputs), "On the entries that stand. The ledger is not touched."
    )
    def post(self, request: Request, code: str) -> Response:
        project, raw = self.by.project, json_object(request.data)
        estimate = project_what_if(project, raw, totals=project_totals(project), now=timezone.now())
        return Response(full_json(what_if.ESTIMATOR, estimate))


urlpatterns = [
    *map(_alone, ESTIMATORS.values()),
    *map(_in_project, PROJECT_ESTIMATORS.values()),
    path("projects/<code>/estimates/what-if/", WhatIf.as_view()),
]
