from typing import Any

from django.conf import settings
from django.urls import path
from django.utils import timezone
from drf_spectacular.utils import OpenApiExample, PolymorphicProxySerializer, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api.entry_output import EntryDetailSerializer, EntrySerializer, ReceiptSerializer, receipt
from ghgtracker.api.entry_schema import CORRECTION_SCHEMA, ENTRIES_SCHEMA, VOID_SCHEMA
from ghgtracker.api.parsing import TooLargeError
from ghgtracker.api.views import MonthsQuery, Pagination, ProjectView, json_object, validated
from ledger.amending import correct_entry, entry_at, void_entry
from ledger.calc.kinds import KINDS
from ledger.calc.problems import InputError, Problem
from ledger.calc.scopes import CATEGORIES, SCOPES, SOURCES
from ledger.models import Entry
from ledger.recording import Recorded, entries_by_key, record_entries, record_entry
from ledger.searching import FLAGS, EntryFilter, find_entries
from projects.models import Role

JSON = "application/json"
RECEIPT = {201: ReceiptSerializer, 200: ReceiptSerializer}

_RECEIPTS = PolymorphicProxySerializer(
    "Receipts", [ReceiptSerializer, ReceiptSerializer(many=True)], None, many=False
)
_FILL = {"kind": "fuel", "date": "2026-03-10", "item": "diesel", "quantity": 100, "unit": "L"}


class EntriesQuery(MonthsQuery):
    show = serializers.ChoiceField(
        ["standing", "all"], default="standing", help_text="`all` adds voids and what has been superseded."
    )
    order = serializers.ChoiceField(["oldest", "newest"], default="oldest", help_text="By position.")
    scope = serializers.ChoiceField(list(SCOPES), required=False)
    category = serializers.ChoiceField(list(CATEGORIES), required=False)
    source = serializers.ChoiceField(list(SOURCES), required=False)  # type: ignore[assignment]
    kind = serializers.ChoiceField(list(KINDS), required=False)
    asset = serializers.CharField(required=False, help_text="By name.")
    date = serializers.DateField(required=False, source="day")
    batch = serializers.CharField(required=False, help_text="Such as `import:12`.")
    flag = serializers.ChoiceField(list(FLAGS), required=False)
    text = serializers.CharField(required=False, help_text="In the reference, item or note.")
    id = serializers.CharField(
        required=False, help_text="The id that it, or an earlier version, was sent with."
    )


def answer(recorded: Recorded) -> Response:
    return Response(receipt(recorded), 201 if recorded.created else 200)


class LoggingView(ProjectView):
    least_role_to_write = Role.SITE


class Entries(LoggingView):
    @extend_schema(parameters=[EntriesQuery], responses=EntrySerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """Months, scope, category and source are those of postings, so a bill is in each of its months."""
        given = Pagination.without_paging(request.query_params)
        query = validated(EntriesQuery, given, context={"project": self.by.project})
        show, order, key = query.pop("show"), query.pop("order"), query.pop("id", "")
        entries = find_entries(self.by.project, EntryFilter(**query), whole_chain=show == "all")
        if key:
            first = entries_by_key(self.by.project, [key]).get(key)
            entries = entries.about(first) if first else entries.none()
        ordering = "position" if order == "oldest" else "-position"
        return self.page(entries.with_outcome(), EntrySerializer, ordering=ordering)

    @extend_schema(
        request={JSON: ENTRIES_SCHEMA},
        responses={201: _RECEIPTS, 200: _RECEIPTS},
        examples=[OpenApiExample("A fill", _FILL, request_only=True)],
    )
    def post(self, request: Request, code: str) -> Response:
        """Log one entry, or a list: all of it or none. The same `id` again is 200, or 409 if it differs."""
        data: object = request.data
        if not isinstance(data, list):
            return answer(record_entry(by=self.by, fields=json_object(data), now=timezone.now()))
        recorded = record_entries(by=self.by, entries=_listed(data), now=timezone.now())
        return Response(
            [receipt(each) for each in recorded], 201 if any(r.created for r in recorded) else 200
        )


def _listed(rows: list[Any]) -> list[dict[str, Any]]:
    if not rows:
        raise InputError.at("", "This list is empty. Send at least one entry.")
    if len(rows) > (most := settings.API_MOST_ENTRIES):
        raise TooLargeError(f"A list may hold {most:,} entries. Send it in parts, or import a file.")
    if strays := [number for number, row in enumerate(rows, 1) if not isinstance(row, dict)]:
        raise InputError(Problem("", "Each entry must be a JSON object.", row) for row in strays)
    return rows


class OneEntry(ProjectView):
    @extend_schema(responses=EntryDetailSerializer)
    def get(self, request: Request, code: str, position: int) -> Response:
        """An entry with its arithmetic, factors and history."""
        entry = Entry.objects.with_outcome().get(pk=entry_at(self.by.project, position).pk)
        return Response(EntryDetailSerializer(entry).data)


class Void(LoggingView):
    @extend_schema(request={JSON: VOID_SCHEMA}, responses=RECEIPT)
    def post(self, request: Request, code: str, position: int) -> Response:
        """Take an entry back. Site staff can void only their own."""
        data = dict(json_object(request.data))
        reason, key = data.pop("reason", None), data.pop("id", None)
        if data:
            raise InputError(Problem(name[:60], "A void takes only a reason and an id.") for name in data)
        return answer(void_entry(by=self.by, position=position, reason=reason, key=key, now=timezone.now()))


class Correct(LoggingView):
    @extend_schema(
        request={JSON: CORRECTION_SCHEMA},
        responses=RECEIPT,
        examples=[
            OpenApiExample("A misread docket", {"reason": "Misread", "quantity": 90}, request_only=True)
        ],
    )
    def post(self, request: Request, code: str, position: int) -> Response:
        """Give the fields that differ, beside `reason`; a blank clears one. Site staff correct their own."""
        changes = dict(json_object(request.data))
        reason = changes.pop("reason", None)
        return answer(
            correct_entry(by=self.by, position=position, changes=changes, reason=reason, now=timezone.now())
        )


urlpatterns = [
    path("projects/<code>/entries/", Entries.as_view()),
    path("projects/<code>/entries/<int:position>/", OneEntry.as_view()),
    path("projects/<code>/entries/<int:position>/void/", Void.as_view()),
    path("projects/<code>/entries/<int:position>/correct/", Correct.as_view()),
]
