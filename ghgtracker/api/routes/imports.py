import json
from typing import Any

from django.http import HttpResponse
from django.urls import path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.parsing import BoundedMultiPartParser
from ghgtracker.api.views import ProjectView, StrictSerializer, validated
from ghgtracker.downloads import download
from ledger.calc.problems import InputError
from ledger.evidence import Attachment
from ledger.files.limits import LARGEST_BYTES
from ledger.files.loading import MEDIA_TYPE
from ledger.files.options import DECIMAL_MARKS, Options
from ledger.models import Import
from projects.models import Role
from workers.imports import requesting


class _Text(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=2000, allow_blank=True, **options)


class _Texts(serializers.ListField):
    child = _Text()

    def to_internal_value(self, data: Any) -> list[Any]:
        return super().to_internal_value([data] if isinstance(data, str) else data)


class ReadingOptionsSerializer(StrictSerializer):
    """Whatever is left out, the reader works out or asks."""

    map = serializers.DictField(child=_Texts(), required=False, help_text="By field: its column, or columns.")
    set = serializers.DictField(child=_Text(), required=False, help_text="By field: its value in every row.")
    items = serializers.DictField(child=_Text(), required=False, help_text="By the file's word: its item.")
    skip = serializers.DictField(child=_Texts(), required=False, help_text="By column: values to leave out.")
    ignore = _Texts(required=False, help_text="Columns not to use.")
    sheets = _Texts(required=False, help_text="The only sheets to read.")
    date_order = serializers.ChoiceField(["dmy", "mdy"], required=False, allow_blank=True)
    decimal = serializers.ChoiceField(list(DECIMAL_MARKS), required=False, allow_blank=True)
    encoding = _Text(required=False)


class ImportUploadSerializer(StrictSerializer):
    file = serializers.FileField(allow_empty_file=True, help_text="CSV, TSV, XLSX, XLS or ODS.")
    options = serializers.CharField(
        required=False,
        help_text="Reading options, as JSON. Left out, those of the last import with the same headings.",
    )
    commit = serializers.BooleanField(default=False, help_text="Import it at once, if it has no problems.")


class ImportVoidSerializer(StrictSerializer):
    reason = serializers.CharField()


class ListedImportSerializer(serializers.ModelSerializer[Import]):
    batch = serializers.CharField(help_text="Finds its entries.")

    class Meta:
        model = Import
        fields = ["id", "name", "sha256", "created_at", "state", "percent", "batch", "void_reason"]


class ImportSerializer(ListedImportSerializer):
    class Meta(ListedImportSerializer.Meta):
        fields = [*ListedImportSerializer.Meta.fields, "options", "summary"]


class _UploadParser(BoundedMultiPartParser):
    largest_bytes = LARGEST_BYTES


def _options(data: object) -> Options:
    return Options(**validated(ReadingOptionsSerializer, data))


def _answer(file: Import, status: int = 200) -> Response:
    """202 while a worker has it: ask again until its state changes."""
    return Response(ImportSerializer(file).data, 202 if file.is_busy else status)


class _ImportView(ProjectView):
    least_role = Role.MANAGER

    @property
    def file(self) -> Import:
        return requesting.import_at(self.by.project, self.kwargs["number"])


class Imports(_ImportView):
    parser_classes = [_UploadParser]

    @extend_schema(operation_id="imports_list", responses=ListedImportSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        files = Import.objects.filter(project=self.by.project).defer("summary")
        return self.page(files, ListedImportSerializer)

    @extend_schema(request=ImportUploadSerializer, responses={201: ImportSerializer, 202: ImportSerializer})
    def post(self, request: Request, code: str) -> Response:
        """Upload a file. Its `summary` previews what it would add, with every problem."""
        given = validated(ImportUploadSerializer, request.data)
        try:
            options = _options(json.loads(given["options"])) if "options" in given else None
        except (ValueError, RecursionError):
            raise InputError.at("options", "This is not valid JSON.") from None
        upload = Attachment(given["file"].name, given["file"].read())
        file = requesting.upload_file(
            by=self.by, upload=upload, options=options, commit=given["commit"], now=timezone.now()
        )
        return _answer(file, 201)


class OneImport(_ImportView):
    @extend_schema(responses=ImportSerializer)
    def get(self, request: Request, code: str, number: int) -> Response:
        return Response(ImportSerializer(self.file).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, code: str, number: int) -> Response:
        """Discard a file that has not been imported."""
        requesting.discard_import(by=self.by, file=self.file)
        return Response(status=204)


_STEP_TAKEN = {200: ImportSerializer, 202: ImportSerializer}


class Check(_ImportView):
    @extend_schema(request=ReadingOptionsSerializer, responses=_STEP_TAKEN)
    def post(self, request: Request, code: str, number: int) -> Response:
        """Preview it again, with these options in place of the last."""
        file, options = self.file, _options(request.data)
        return _answer(requesting.check_again(by=self.by, file=file, options=options, now=timezone.now()))


class Commit(_ImportView):
    @extend_schema(request=None, responses=_STEP_TAKEN)
    def post(self, request: Request, code: str, number: int) -> Response:
        """Have a worker append all of it, or nothing."""
        return _answer(requesting.commit_import(by=self.by, file=self.file, now=timezone.now()))


class Void(_ImportView):
    @extend_schema(request=ImportVoidSerializer, responses=_STEP_TAKEN)
    def post(self, request: Request, code: str, number: int) -> Response:
        """Have a worker void all that it added. The file can then be imported again."""
        file, reason = self.file, validated(ImportVoidSerializer, request.data)["reason"]
        return _answer(requesting.void_import(by=self.by, file=file, reason=reason, now=timezone.now()))


class Original(_ImportView):
    @extend_schema(responses={(200, MEDIA_TYPE): OpenApiTypes.BINARY})
    def get(self, request: Request, code: str, number: int) -> HttpResponse:
        """The file as it was uploaded."""
        name, content = requesting.original_of(self.file)
        return download(content, name=name, media_type=MEDIA_TYPE)


urlpatterns = [
    path("projects/<code>/imports/", Imports.as_view()),
    path("projects/<code>/imports/<int:number>/", OneImport.as_view()),
    path("projects/<code>/imports/<int:number>/check/", Check.as_view()),
    path("projects/<code>/imports/<int:number>/commit/", Commit.as_view()),
    path("projects/<code>/imports/<int:number>/void/", Void.as_view()),
    path("projects/<code>/imports/<int:number>/file/", Original.as_view()),
]
