"""Printable QR labels that open an asset's form."""

from urllib.parse import urlencode

import segno
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.safestring import mark_safe

from ghgtracker.web.guards import in_project
from ledger.calc.kinds import KINDS
from projects.access import Access
from projects.models import Asset, AssetKind, Role


def usual_kind(asset: Asset) -> str:
    if asset.kind == AssetKind.METER:
        return "meter"
    if asset.kind == AssetKind.VEHICLE:
        return "fuel" if asset.counted_elsewhere else "trip"
    return "equipment" if asset.power_kw else "fuel"


@in_project(Role.MANAGER)
def labels(request: HttpRequest, by: Access) -> HttpResponse:
    found = []
    for asset in by.project.assets.filter(is_active=True).order_by("kind", "key"):
        kind = KINDS[usual_kind(asset)]
        # By id, so that a printed label outlives a change of name.
        path = f"{reverse('log', args=[by.project.code, kind.key])}?{urlencode({'asset_id': asset.pk})}"
        # A high level of error correction, since labels get muddy.
        code = segno.make(settings.BASE_URL + path, error="q", micro=False).svg_inline(
            omitsize=True, border=2
        )
        found.append({"asset": asset, "kind": kind, "path": path, "code": mark_safe(code)})
    is_loopback = settings.BASE_URL.startswith(("http://127.", "http://localhost"))
    return render(request, "setup/labels.html", {"labels": found, "is_loopback": is_loopback})
