"""Looking through the installation's factors, or a project's."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_safe

from ghgtracker.web.factors.forms import GROUP_NAMES
from ghgtracker.web.guards import in_project, signed_in
from ledger.factors.library import factor_sets, project_book, set_keys
from ledger.factors.listing import Listed, Search, search_book, search_library, summarise_set
from projects.access import Access
from projects.models import Project, User

_PAGE_SIZE = 50


class SearchForm(forms.Form):
    text = forms.CharField(
        label="Search",
        required=False,
        max_length=200,
        widget=forms.SearchInput({"placeholder": "red diesel"}),
    )
    group = forms.ChoiceField(label="Kind", choices={"": "Any", **GROUP_NAMES}, required=False)
    year = forms.IntegerField(required=False, min_value=1950, max_value=2200)
    unconverted = forms.BooleanField(required=False, widget=forms.HiddenInput)

    def given(self, name: str) -> Any:
        """Whatever could not be read is left out, and shown as an error."""
        self.is_valid()
        return self.cleaned_data.get(name) or ""

    def search(self, today: date) -> Search:
        year = self.given("year") or today.year
        day = today if year == today.year else date(year, 7, 1)
        return Search(day, self.given("text"), self.given("group"), bool(self.given("unconverted")))


class LibraryForm(SearchForm):
    def __init__(self, data: QueryDict, keys: Sequence[str]) -> None:
        super().__init__(data)
        self.fields["set"] = forms.ChoiceField(choices={"": "All", **{k: k for k in keys}}, required=False)
        self.fields["gwp"] = forms.ChoiceField(
            label="Warming potentials", choices=Project.Potentials.choices, required=False
        )


@signed_in
@require_safe
def library(request: HttpRequest, user: User) -> HttpResponse:
    # The official sets go before the published methods' older ones.
    sets = sorted(factor_sets(set_keys()), key=lambda each: -each.latest_year)
    form = LibraryForm(request.GET, [each.key for each in sets])
    chosen = [each for each in sets if form.given("set") in ("", each.key)]
    search, gwp = form.search(timezone.now().date()), form.given("gwp")
    context = _listing(request, form, search, search_library(chosen, search, gwp=gwp), gwp)
    return render(request, "factors/library.html", context | {"sets": list(map(summarise_set, sets))})


@in_project()
@require_safe
def in_use(request: HttpRequest, by: Access) -> HttpResponse:
    project, form = by.project, SearchForm(request.GET)
    if project.factor_year:
        del form.fields["year"]
    search = form.search(project.today(timezone.now()))
    found = search_book(project_book(project), search)
    return render(request, "factors/in_use.html", _listing(request, form, search, found, project.gwp))


def _listing(
    request: HttpRequest, form: SearchForm, search: Search, found: list[Listed], gwp: str
) -> dict[str, Any]:
    return {
        "form": form,
        "search": search,
        "page": Paginator(found, _PAGE_SIZE).get_page(request.GET.get("page")),
        "gwp": gwp.upper(),
        "unconverted": sum(bool(each.unconverted) for each in found),
    }
