"""The order of a report. A section with nothing to say is left out."""

from ledger.calc.scopes import SCOPES
from ledger.chain import digest
from workers.reports.document import front, history, protocol, site, tracing
from workers.reports.document.parts import Document, Section
from workers.reports.document.reading import Reading
from workers.reports.figures.facts import Json

MOST_MANIFESTS = 250


def compose(report: Json, *, most_manifests: int | None = MOST_MANIFESTS) -> Document:
    reading, fingerprint = Reading(report), digest(report)
    has_changes = report["reconciliation"]["changes"]["entries"]
    sections = [
        ("Projects", site.projects(reading)),
        ("What changed in this revision", history.revision(reading)),
        ("Changes to earlier months" if has_changes else "Carried forward", history.reconciliation(reading)),
        ("Boundary and method", protocol.boundary(reading)),
        ("Scope 3 by category", protocol.scope_3(reading)),
        ("Scope 2 by both methods", protocol.scope_2(reading)),
        ("Gases and warming potentials", protocol.gases(reading)),
        ("Biogenic CO₂", protocol.biogenic(reading)),
        ("Data quality", protocol.quality(reading)),
        ("Sources", site.sources(reading)),
        ("Life-cycle modules", site.modules(reading)),
        ("Intensity", site.intensity(reading)),
        ("Month by month", site.months(reading)),
        ("Fuel, power and water", site.quantities(reading)),
        ("Waste by route", site.waste(reading)),
        ("Manifest register", site.manifests(reading, most_manifests)),
        ("Air pollutants", site.pollutants(reading)),
        ("Emission factors", tracing.factors(reading)),
        ("Checking this report", tracing.checking(reading, fingerprint)),
    ]
    return Document(
        title=front.TITLES.get(report["kind"], "Greenhouse gas report"),
        name=reading.subject["name"],
        period=reading.period.label,
        details=front.details(reading),
        notices=front.notices(reading),
        tiles=front.tiles(reading),
        scopes=front.scopes(reading),
        legend=[(s, f"Scope {s}") for s in SCOPES if str(s) in reading.totals["to_date"]["by_scope"]],
        has_budget=bool(report["budget"]),
        panels=list(filter(None, [front.sources(reading), front.budget(reading)])),
        witness=_witness(reading, fingerprint),
        fingerprint=fingerprint,
        sections=[Section(title, blocks) for title, parts in sections if (blocks := list(parts))],
    )


def _witness(reading: Reading, fingerprint: str) -> str:
    if reading.is_portfolio:
        return f"Fingerprint {fingerprint}"
    (ledger,) = reading.report["ledgers"]
    return f"Position {ledger['position']}, head hash {ledger['head_hash']}"
