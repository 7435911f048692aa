"""The factor library, and a project's own factors and market instruments."""

from collections.abc import Sequence
from datetime import date
from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils import timezone
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import pagination, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ghgtracker.api import factor_schema as shapes
from ghgtracker.api.parsing import BoundedJSONParser, BoundedMultiPartParser
from ghgtracker.api.routes.evidence import EvidenceParser
from ghgtracker.api.views import Pagination, ProjectView, SignedInView, validated
from ghgtracker.downloads import download
from ledger.calc.problems import InputError, quoted
from ledger.calc.reading import name_key
from ledger.evidence import Attachment
from ledger.factors.declaring import add_instrument, add_own_factor, evidence_of, withdraw
from ledger.factors.editions import load_offer, preview_offer, read_offer
from ledger.factors.library import factor_sets, project_book, set_keys
from ledger.factors.listing import Listed, Search, search_book, search_library, summarise_set
from ledger.factors.reading import LARGEST_BYTES
from ledger.factors.shipped import check_set_keys
from ledger.models import MarketInstrument, OwnFactor
from projects.access import require_admin


class NumberedPages(pagination.PageNumberPagination):
    """For lists that are held in memory."""

    page_size = Pagination.page_size
    page_size_query_param = Pagination.page_size_query_param
    max_page_size = Pagination.max_page_size

    def answer(self, request: Request, found: Sequence[Listed]) -> Response:
        page: Any = self.paginate_queryset(found, request)  # type: ignore[arg-type]
        return self.get_paginated_response(shapes.ListedSerializer(page, many=True).data)


def _query(request: Request, serializer: type[serializers.Serializer[Any]]) -> dict[str, Any]:
    given = Pagination.without_paging(request.query_params)
    given.pop(NumberedPages.page_query_param, None)
    return validated(serializer, given)


def _search(query: dict[str, Any], today: date) -> Search:
    return Search(
        query.get("date", today), query.get("text", ""), query.get("group", ""), query["unconverted"]
    )


class FactorSets(SignedInView):
    @extend_schema(responses=shapes.SetSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The sets that a project can list, each with its editions."""
        return Response(shapes.SetSerializer(map(summarise_set, factor_sets(set_keys())), many=True).data)


class Library(SignedInView):
    pagination_class = NumberedPages

    @extend_schema(parameters=[shapes.LibraryQuery], responses=shapes.ListedSerializer(many=True))
    def get(self, request: Request) -> Response:
        """Search every set's factors, as they would be applied on a day."""
        query, keys = _query(request, shapes.LibraryQuery), set_keys()
        if "set" in query:
            check_set_keys([query["set"]], keys, field="set")
            keys = [query["set"]]
        search = _search(query, timezone.now().date())
        return NumberedPages().answer(
            request, search_library(factor_sets(keys), search, gwp=query.get("gwp", ""))
        )


class EditionParser(BoundedMultiPartParser):
    largest_bytes = LARGEST_BYTES


class Editions(SignedInView):
    parser_classes = [EditionParser]

    @extend_schema(
        request=shapes.UploadSerializer, responses={200: shapes.OfferSerializer, 201: shapes.OfferSerializer}
    )
    def post(self, request: Request) -> Response:
        """For admins. Says what a file of factors changes, and with `load` also loads it."""
        require_admin(self.user)
        given = validated(shapes.UploadSerializer, request.data)
        offer = read_offer(
            Attachment(given["file"].name, given["file"].read()), edition=given.get("edition", "")
        )
        editions = preview_offer(offer)
        loaded = given["load"] and bool(load_offer(user=self.user, offer=offer, now=timezone.now()))
        answer = {"layout": offer.layout, "loaded": loaded, "editions": editions, "remarks": offer.remarks}
        return Response(shapes.OfferSerializer(answer).data, 201 if loaded else 200)


class ProjectFactors(ProjectView):
    pagination_class: Any = NumberedPages

    @extend_schema(parameters=[shapes.FactorQuery], responses=shapes.ListedSerializer(many=True))
    def get(self, request: Request, code: str) -> Response:
        """What this project can price, and at which factor."""
        project = self.by.project
        search = _search(_query(request, shapes.FactorQuery), project.today(timezone.now()))
        return NumberedPages().answer(request, search_book(project_book(project), search))


class DeclaredView(ProjectView):
    """Own factors and market instruments are listed, cited and withdrawn alike."""

    serializer: ClassVar[type[serializers.ModelSerializer[Any]]]

    @property
    def rows(self) -> QuerySet[Any]:
        model: Any = self.serializer.Meta.model
        rows: QuerySet[Any] = model.objects.filter(project=self.by.project)
        return rows


class DeclaredList(DeclaredView):
    parser_classes = [BoundedJSONParser, EvidenceParser]

    def get(self, request: Request, code: str) -> Response:
        return self.page(self.rows, self.serializer)

    def given(self) -> tuple[dict[str, Any], list[Attachment]]:
        values = validated(self.serializer, self.request.data)
        return values, [Attachment(file.name, file.read()) for file in values.pop("files", ())]


@extend_schema_view(get=extend_schema(responses=shapes.OwnFactorSerializer(many=True)))
class OwnFactors(DeclaredList):
    serializer = shapes.OwnFactorSerializer

    @extend_schema(request=serializer, responses={201: serializer})
    def post(self, request: Request, code: str) -> Response:
        """Add a supplier's figure. It goes before the published sets, for new entries."""
        values, files = self.given()
        added = add_own_factor(by=self.by, factor=OwnFactor(**values), attachments=files, now=timezone.now())
        return Response(self.serializer(added).data, 201)


@extend_schema_view(get=extend_schema(responses=shapes.InstrumentSerializer(many=True)))
class Instruments(DeclaredList):
    serializer = shapes.InstrumentSerializer

    @extend_schema(request=serializer, responses={201: serializer})
    def post(self, request: Request, code: str) -> Response:
        """Add certificates, a supplier's factor or a residual mix, for market-based scope 2."""
        values, files = self.given()
        name = values.pop("meter", None) or ""
        meter = self.by.project.assets.filter(key=name_key(name)).first()
        if name and not meter:
            raise InputError.at("meter", f"There is no meter {quoted(name)}. Add it first.")
        instrument = MarketInstrument(**values, meter=meter)
        added = add_instrument(by=self.by, instrument=instrument, attachments=files, now=timezone.now())
        return Response(self.serializer(added).data, 201)


class Withdraw(DeclaredView):
    def post(self, request: Request, code: str, id: int) -> Response:
        """New entries no longer use it. Past ones keep it until they are restated."""
        declared = get_object_or_404(self.rows, pk=id)
        withdraw(by=self.by, declared=declared, now=timezone.now())
        return Response(self.serializer(declared).data)


class DeclaredFile(DeclaredView):
    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, code: str, id: int, sha256: str) -> HttpResponse:
        file, media_type = evidence_of(get_object_or_404(self.rows, pk=id), sha256)
        return download(file.content, name=file.name, media_type=media_type)


@extend_schema_view(post=extend_schema(request=None, responses=shapes.OwnFactorSerializer))
class WithdrawOwnFactor(Withdraw):
    serializer = shapes.OwnFactorSerializer


@extend_schema_view(post=extend_schema(request=None, responses=shapes.InstrumentSerializer))
class WithdrawInstrument(Withdraw):
    serializer = shapes.InstrumentSerializer


class OwnFactorFile(DeclaredFile):
    serializer = shapes.OwnFactorSerializer


class InstrumentFile(DeclaredFile):
    serializer = shapes.InstrumentSerializer


urlpatterns = [
    path("factor-sets/", FactorSets.as_view()),
    path("factors/", Library.as_view()),
    path("factor-editions/", Editions.as_view()),
    path("projects/<code>/factors/", ProjectFactors.as_view()),
    path("projects/<code>/own-factors/", OwnFactors.as_view()),
    path("projects/<code>/own-factors/<int:id>/withdraw/", WithdrawOwnFactor.as_view()),
    path("projects/<code>/own-factors/<int:id>/evidence/<str:sha256>/", OwnFactorFile.as_view()),
    path("projects/<code>/instruments/", Instruments.as_view()),
    path("projects/<code>/instruments/<int:id>/withdraw/", WithdrawInstrument.as_view()),
    path("projects/<code>/instruments/<int:id>/evidence/<str:sha256>/", InstrumentFile.as_view()),
]
