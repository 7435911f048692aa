from django.http import StreamingHttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request

from ghgtracker.api.views import ProjectView
from ghgtracker.exporting import export_response, template_response
from ledger.files.exports import EXPORTS
from ledger.files.templates import TEMPLATES
from ledger.files.writing import FORMATS

_FILES = {(200, each.media_type.partition(";")[0]): OpenApiTypes.BINARY for each in FORMATS.values()}


def _name_among(stems: list[str]) -> list[OpenApiParameter]:
    names = [f"{stem}.{extension}" for stem in stems for extension in FORMATS]
    return [OpenApiParameter("name", str, OpenApiParameter.PATH, enum=names)]


class Export(ProjectView):
    @extend_schema(parameters=_name_among(list(EXPORTS)), responses=_FILES)
    def get(self, request: Request, code: str, name: str) -> StreamingHttpResponse:
        """The entries that stand, in a form that can be imported, or every posting."""
        return export_response(self.by.project, name)


class Template(ProjectView):
    @extend_schema(parameters=_name_among(list(TEMPLATES)), responses=_FILES)
    def get(self, request: Request, code: str, name: str) -> StreamingHttpResponse:
        """An empty table to fill in and import."""
        return template_response(self.by.project, name)


urlpatterns = [
    path("projects/<code>/exports/<str:name>/", Export.as_view()),
    path("projects/<code>/templates/<str:name>/", Template.as_view()),
]
