"""Building a report from the ledgers as they stand now. Nothing here is stored."""

from collections.abc import Sequence
from datetime import UTC, date, datetime
from decimal import Decimal

import orjson

from ledger.calc.months import add_months, last_day, month_key, month_of
from ledger.calc.numbers import plain
from ledger.calc.problems import InputError
from ledger.calc.totals import Tally
from ledger.chain import canonical
from ledger.models import Evidence, Head
from projects.models import Project, User
from workers.budgets.outlook import budget_outlook
from workers.reports.figures.computing import FORMAT, compute_figures, tally_of
from workers.reports.figures.facts import Facts, Json
from workers.reports.figures.period import CLOSE_OUT, MONTH, PORTFOLIO, Period
from workers.reports.models import Report
from workers.reports.pack.layout import files_named_in
from workers.reports.querying import read_facts
from workers.reports.render.release import RENDERER
from workers.totals.reading import current_tally, summed_tally

_SUBJECT = (
    *("code", "name", "client_name", "timezone", "country", "units", "control_approach"),
    *("start_date", "end_date", "floor_area_m2", "contract_value", "currency", "is_generated"),
)


def build_report(project: Project, period: Period, *, view: str, now: datetime) -> Json:
    """A preview: it has no revision until `as_issued` gives it one."""
    head = Head.objects.select_related("project").get(project=project)
    if period.kind == CLOSE_OUT:
        period = _months_of(summed_tally(project, upto=head.position))
    earlier = Report.objects.filter(project=project, kind=MONTH, last__lt=period.first)
    previous = None if period.kind == CLOSE_OUT else earlier.order_by("last", "revision").last()
    today = project.today(now)
    replaced = latest_report(project, period.key)
    basis = _basis([head], period, view, today, previous, replaced)
    basis["subject"] = _subject(project)
    facts = read_facts(basis)
    outlook = budget_outlook(project, totals=tally_of(facts).totals(), on=min(today, last_day(period.last)))
    basis["budget"] = outlook and outlook.as_json()
    return _with_figures(basis, facts, replaced, now)


def build_portfolio(projects: Sequence[Project], period: Period, *, view: str, now: datetime) -> Json:
    """Only a report of every project follows from the portfolio reports that were issued."""
    heads = list(Head.objects.filter(project__in=projects).select_related("project").order_by("project"))
    previous = replaced = None
    if len(heads) == Project.objects.count():
        earlier = Report.objects.filter(project=None, last=add_months(period.first, -1))
        previous, replaced = earlier.order_by("revision").last(), latest_report(None, period.key)
    basis = _basis(heads, period, view, now.astimezone(UTC).date(), previous, replaced)
    approaches = {head.project.control_approach for head in heads}
    whole = Project(
        name="Portfolio",
        control_approach=approaches.pop() if len(approaches) == 1 else "",
        is_generated=any(head.project.is_generated for head in heads),
    )
    return _with_figures(
        basis | {"subject": _subject(whole), "budget": None}, read_facts(basis), replaced, now
    )


def as_issued(preview: Json, *, by: User | None) -> Json:
    revision = preview["replaces"]["revision"] + 1 if preview["replaces"] else 1
    return preview | {"revision": revision, "issued_by": by and by.email}


def is_news(preview: Json) -> bool:
    """Whether it says anything that the revision before it does not."""
    return not preview["replaces"] or bool(preview["revision_changes"]["entries"] or preview["other_changes"])


def latest_report(project: Project | None, key: str) -> Report | None:
    return Report.objects.filter(project=project, key=key).order_by("revision").last()


def whole_job(project: Project) -> Period:
    return _months_of(current_tally(project)[0])


def _months_of(tally: Tally) -> Period:
    months = {month for (month, _), count in tally.entries.items() if count} | tally.totals().by_month.keys()
    if not months:
        raise InputError.at("", "Nothing is logged yet, so there is nothing to close out.")
    return Period(CLOSE_OUT, min(months), max(months))


def reporting_year(year: int, start: int = 1) -> Period:
    """The twelve months that begin with month number `start` of a year."""
    first = date(year, start, 1)
    return Period(PORTFOLIO, first, add_months(first, 11))


def _basis(
    heads: Sequence[Head],
    period: Period,
    view: str,
    today: date,
    previous: Report | None,
    replaced: Report | None,
) -> Json:
    previous_at, replaced_at = (
        {ledger["project"]: ledger["position"] for ledger in report.content["ledgers"]} if report else {}
        for report in (previous, replaced)
    )
    return {
        "format": FORMAT,
        "renderer": RENDERER,
        "key": period.key,
        "kind": period.kind,
        "first": month_key(period.first),
        "last": month_key(period.last),
        "view": view,
        "is_open": period.kind != CLOSE_OUT and month_of(today) <= period.last,
        "revision": None,
        "issued_by": None,
        "issued_on": today.isoformat(),
        "ledgers": [
            {
                "project": head.project.code,
                "name": head.project.name,
                "position": head.position,
                "head_hash": head.hash,
                "previous_position": previous_at.get(head.project.code, 0),
                "replaced_position": replaced_at.get(head.project.code, 0),
            }
            for head in heads
        ],
        "previous": previous and _cited(previous),
        "replaces": replaced and _cited(replaced),
    }


def _cited(report: Report) -> Json:
    names = ("key", "kind", "first", "last", "revision", "issued_on")
    return {name: report.content[name] for name in names} | {
        "total_kg": report.content["totals"]["total_kg"],
        "to_date_kg": report.content["totals_to_date"]["total_kg"],
    }


def _subject(project: Project) -> Json:
    values = {name: getattr(project, name) for name in _SUBJECT}
    return {name: plain(Decimal(v)) if type(v) in (Decimal, int) else v for name, v in values.items()}


def _with_figures(basis: Json, facts: Facts, replaced: Report | None, now: datetime) -> Json:
    basis["issued_at"] = now.astimezone(UTC).isoformat(timespec="seconds")
    basis["factor_evidence"] = _factor_evidence(basis, facts)
    # Through its stored form, so that it is rendered now from just what a checker will read later.
    report: Json = orjson.loads(canonical(basis | compute_figures(basis, facts)))
    return report | {"other_changes": _other_changes(report, replaced.content) if replaced else []}


def _factor_evidence(basis: Json, facts: Facts) -> list[str]:
    """Which of the hashes in its factors are files, so that a pack cannot quietly leave one out."""
    named = {
        sha256 for key in {cell.rate for cell in facts.cells} for sha256 in files_named_in(facts.rates[key])
    }
    codes = [ledger["project"] for ledger in basis["ledgers"]]
    files = Evidence.objects.filter(project__code__in=codes, sha256__in=named)
    return sorted(set(files.values_list("sha256", flat=True)))


def _other_changes(report: Json, replaced: Json) -> list[str]:
    """What differs from the revision before, other than entries."""

    def terms(each: Json) -> Json:
        return {
            "the view": each["view"],
            "the project's details": each["subject"],
            "the list of projects": [ledger["project"] for ledger in each["ledgers"]],
            "the budget": each["budget"] and each["budget"]["revision"],
            "the period's status (it has now ended)": each["is_open"],
            "the count of entries": not report["revision_changes"]["entries"] and each["totals"]["entries"],
        }

    before = terms(replaced)
    return [name for name, value in terms(report).items() if value != before[name]]
