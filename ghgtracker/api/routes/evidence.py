from django.http import HttpResponse
from django.urls import path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.parsing import BoundedMultiPartParser
from ghgtracker.api.routes.entries import RECEIPT, LoggingView, answer
from ghgtracker.api.views import ProjectView
from ghgtracker.downloads import download
from ledger.amending import attach_evidence, entry_at
from ledger.calc.problems import InputError
from ledger.evidence import LARGEST_BYTES, MOST_FILES, Attachment, cited_file

_FILES = {"type": "array", "items": {"type": "string", "format": "binary"}, "maxItems": MOST_FILES}
_UPLOAD = {"type": "object", "properties": {"evidence": _FILES}, "required": ["evidence"]}


class EvidenceParser(BoundedMultiPartParser):
    largest_bytes = MOST_FILES * LARGEST_BYTES


class AddEvidence(LoggingView):
    parser_classes = [EvidenceParser]

    @extend_schema(request={EvidenceParser.media_type: _UPLOAD}, responses=RECEIPT)
    def post(self, request: Request, code: str, position: int) -> Response:
        """Add photos or PDFs of the docket. Their hashes join the chain, as a new entry."""
        files = [file for _, named in request.FILES.lists() for file in named]
        if not files:
            raise InputError.at("evidence", "Send a photo or a PDF, as multipart/form-data.")
        attachments = [Attachment(file.name, file.read()) for file in files]
        return answer(
            attach_evidence(by=self.by, position=position, attachments=attachments, now=timezone.now())
        )


class OneFile(ProjectView):
    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, code: str, position: int, sha256: str) -> HttpResponse:
        """A file that this entry, or another in its history, cites."""
        file, media_type = cited_file(entry_at(self.by.project, position), sha256)
        return download(file.content, name=file.name, media_type=media_type)


urlpatterns = [
    path("projects/<code>/entries/<int:position>/evidence/", AddEvidence.as_view()),
    path("projects/<code>/entries/<int:position>/evidence/<str:sha256>/", OneFile.as_view()),
]
