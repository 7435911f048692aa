from django.http import Http404, HttpRequest, HttpResponse
from django.utils import timezone

from ghgtracker.web.forms import posted
from ghgtracker.web.guards import in_project
from ghgtracker.web.site.answering import answer, attachments_in
from ghgtracker.web.site.entry_form import EntryForm
from ghgtracker.web.site.memory import Memory
from ledger.calc.kinds import KINDS
from ledger.recording import Recorded, record_entry
from projects.access import Access
from projects.models import Role


@in_project(Role.SITE, to_post=Role.SITE)
def log(request: HttpRequest, by: Access, kind: str) -> HttpResponse:
    """The query may name an `asset_id`, as a QR label does, or give an entry's values, as Same again does."""
    if kind not in KINDS:
        raise Http404
    now, memory = timezone.now(), Memory.of(by, KINDS[kind])
    asset = next((asset for asset in memory.assets if str(asset.pk) == request.GET.get("asset_id")), None)
    given = {name: request.GET[name] for name in KINDS[kind].uses if name in request.GET}
    values = given or memory.values(asset)
    form = EntryForm(posted(request), by=by, memory=memory, values=values, today=by.project.today(now))

    def save() -> list[Recorded]:
        recorded = record_entry(
            by=by,
            fields=form.entry_fields() | {"kind": kind, "id": request.POST.get("id", "")},
            now=now,
            attachments=attachments_in(request),
            ask_if_unusual="confirmed" not in request.POST,
        )
        return [recorded]

    return answer(request, by, form=form, save=save, template="site/log.html", context={"kind": KINDS[kind]})
