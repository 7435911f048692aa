"""An admin's upload of a new edition: what it changes is shown first, and a second step loads it."""

from datetime import timedelta

from django import forms
from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from ghgtracker.web.forms import posted
from ghgtracker.web.guards import admin_only
from ledger.calc.problems import InputError
from ledger.evidence import Attachment
from ledger.factors.editions import Offer, load_offer, preview_offer, read_offer
from ledger.factors.reading import LARGEST_BYTES, LONGEST_EDITION
from ledger.models import Edition
from projects.models import User

_SALT = "factor-edition"
_LONGEST_WAIT = timedelta(hours=2)
_MOST_PROBLEMS = 20


class UploadForm(forms.Form):
    file = forms.FileField(help_text="XLSX or CSV.")
    edition = forms.CharField(
        label="Name of the edition",
        required=False,
        max_length=LONGEST_EDITION,
        help_text="Only for a correction of one that is already here, such as “2026 corrected”.",
    )


@admin_only
def upload(request: HttpRequest, user: User) -> HttpResponse:
    form = UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        file, edition = form.cleaned_data["file"], form.cleaned_data["edition"]
        try:
            offer = read_offer(Attachment(file.name, file.read(LARGEST_BYTES + 1)), edition=edition)
            return _preview(request, offer)
        except InputError as error:
            for problem in error.problems[:_MOST_PROBLEMS]:
                field = problem.field if problem.row is None and problem.field in form.fields else "file"
                form.add_error(field, problem.message if problem.row is None else f"In {problem}")
    loaded = Edition.objects.defer("table").select_related("loaded_by").order_by("-id")
    return render(request, "factors/upload.html", {"form": form, "loaded": loaded})


def _preview(request: HttpRequest, offer: Offer) -> HttpResponse:
    comparisons = preview_offer(offer)
    context = {
        "offer": offer,
        "comparisons": comparisons,
        "is_new": not all(each.is_held for each in comparisons),
        # The page carries what it shows, so nothing is stored until it is loaded.
        "signed": signing.dumps(offer, salt=_SALT, compress=True),
    }
    return render(request, "factors/preview.html", context)


@admin_only
@require_POST
def load(request: HttpRequest, user: User) -> HttpResponse:
    try:
        offer = Offer(*signing.loads(request.POST.get("offer", ""), salt=_SALT, max_age=_LONGEST_WAIT))
        loaded = load_offer(user=user, offer=offer, now=timezone.now())
    except (signing.BadSignature, InputError) as error:
        why = error.problems[0].message if isinstance(error, InputError) else "That preview has expired."
        messages.error(request, f"{why} Nothing was loaded.")
        return redirect("factor-upload")
    names = ", ".join(f"{each.set} {each.edition}" for each in loaded) or "That edition"
    messages.success(request, f"{names} is loaded. Past entries keep their factors until they are restated.")
    return redirect("factor-library")
