from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from ghgtracker.downloads import download
from ghgtracker.web.entries.arithmetic import opened
from ghgtracker.web.guards import in_project
from ghgtracker.web.site.repeating import same_again
from ghgtracker.web.summaries import summarise
from ledger.amending import entry_at, may_amend
from ledger.calc.fields import FIELDS
from ledger.calc.kinds import KINDS
from ledger.evidence import cited_file
from ledger.models import Entry, Posting
from projects.access import Access


@in_project()
def entry(request: HttpRequest, by: Access, position: int) -> HttpResponse:
    shown = entry_at(by.project, position)
    history = shown.history()
    later = next((each for each in history if each.supersedes_id == shown.id), None)
    own = list(Posting.objects.filter(subject=shown, is_reversal=False).order_by("position", "number"))
    undone_at = max(
        Posting.objects.filter(subject=shown, is_reversal=True).values_list("position", flat=True), default=0
    )
    # A reading is posted again whenever its neighbour changes; the last posting of it is the one that counts.
    last = [posting for posting in own if posting.position == own[-1].position]
    moved = shown.postings.exclude(subject=shown).order_by("number")
    stands = bool(shown.typed) and later is None
    context = {
        "entry": shown,
        "summary": summarise(by.project, [shown])[0],
        "later": later,
        "stands": stands,
        "facts": _facts(shown),
        "postings": [opened(posting) for posting in last if later or posting.position >= undone_at],
        "moved": moved,
        "files": {file["sha256"]: file for each in history for file in each.evidence}.values(),
        "history": [(each, _differences(each, history)) for each in history],
        "may_amend": stands and may_amend(by, shown),
        "again": same_again(by.project, shown) if stands and by.can_log else "",
    }
    return render(request, "entries/entry.html", context)


@in_project()
def evidence(request: HttpRequest, by: Access, position: int, sha256: str) -> HttpResponse:
    file, media_type = cited_file(entry_at(by.project, position), sha256)
    # Only what was decoded as a picture is shown in place.
    return download(
        file.content, name=file.name, media_type=media_type, inline=media_type.startswith("image/")
    )


def _label(entry: Entry, name: str) -> str:
    use = KINDS[entry.kind].uses.get(name)
    return use.label if use else FIELDS[name].label


def _facts(entry: Entry) -> list[tuple[str, str, str]]:
    """Each field's label, what was typed, and what it was taken as if that differs."""
    names = [name for name in (*KINDS[entry.kind].uses, *FIELDS) if name in entry.fields]
    return [
        (_label(entry, name), entry.typed.get(name, ""), entry.resolved.get(name, ""))
        for name in dict.fromkeys(names)
        if name not in ("kind", "id")
    ]


def _differences(entry: Entry, history: list[Entry]) -> list[tuple[str, str, str]]:
    old = next((each for each in history if each.id == entry.supersedes_id), None)
    if old is None or not entry.typed:
        return []
    before, after = old.fields, entry.fields
    return [
        (_label(entry, name), before.get(name, "blank"), after.get(name, "blank"))
        for name in FIELDS
        if before.get(name) != after.get(name)
    ]
