"""A report's facts from the database, summed there. It must agree with `figures.replaying`."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db import connection

from ledger.calc.lines import AMOUNTS
from ledger.calc.months import read_month
from ledger.chain import Record
from ledger.models import AppliedRate
from ledger.records import stored_records
from projects.models import Project
from workers.reports.figures.facts import Cell, Change, Facts, Json, Manifest
from workers.reports.figures.period import CLOSE_OUT, PORTFOLIO, Period
from workers.totals.sums import ENTRY_COUNTS

_CELL = "month, source, scope, category, module, zone, quality, applied_rate_id"
_CELLS = f"""
    SELECT {_CELL}, sum(CASE WHEN is_reversal THEN -1 ELSE 1 END),
        {", ".join(f"sum({name})" for name in AMOUNTS)}
    FROM ledger_posting WHERE project_id = %(project)s AND position <= %(upto)s AND month <= %(last)s
    GROUP BY {_CELL}
"""

_CHANGES = """
    SELECT position, action, date, kind, item, reference, reason,
        coalesce(posted.month, own.month), coalesce(posted.kg, 0)
    FROM ledger_entry entry
    CROSS JOIN LATERAL (SELECT date_trunc('month', date::timestamp)::date AS month) own
    LEFT JOIN LATERAL (
        SELECT month, sum(co2e_kg) AS kg FROM ledger_posting
        WHERE entry_id = entry.id AND month <= %(last)s GROUP BY month
    ) posted ON true
    WHERE project_id = %(project)s AND position > %(after)s AND position <= %(upto)s
        AND coalesce(posted.month, own.month) <= %(last)s
"""

_MANIFESTS = """
    SELECT date, position, reference, coalesce(typed->>'carrier', ''), coalesce(typed->>'facility', ''), own.*
    FROM ledger_entry entry, LATERAL (
        SELECT min(quality) AS quality,
            min(applied_rate_id COLLATE "C") FILTER (WHERE source = 'waste-disposal') AS rate,
            sum(quantity) FILTER (WHERE source = 'waste-disposal') AS quantity,
            sum(waste_kg) FILTER (WHERE source = 'waste-disposal') AS waste_kg,
            sum(co2e_kg) AS co2e_kg
        FROM ledger_posting WHERE entry_id = entry.id AND subject_id = entry.id
    ) own
    WHERE project_id = %(project)s AND kind = 'waste' AND position <= %(upto)s
        AND action IN ('log', 'correction', 'restatement')
        AND date >= %(first)s AND date_trunc('month', date::timestamp) <= %(last)s
        AND NOT EXISTS (
            SELECT FROM ledger_entry later WHERE later.supersedes_id = entry.id AND later.position <= %(upto)s
        )
"""


def read_facts(basis: Json) -> Facts:
    facts = Facts()
    for project, ledger in ledgers_of(basis):
        _add_ledger(facts, basis, project, ledger)
    return facts


def ledgers_of(report: Json) -> list[tuple[Project, Json]]:
    projects = Project.objects.in_bulk([ledger["project"] for ledger in report["ledgers"]], field_name="code")
    return [(projects[ledger["project"]], ledger) for ledger in report["ledgers"]]


def records_of(report: Json) -> Iterator[Record]:
    """Every entry up to the report's positions, a ledger after another."""
    for project, ledger in ledgers_of(report):
        yield from (record for _, record in stored_records(project, upto=ledger["position"]))


def rates_of(project: Project) -> dict[str, Json]:
    return dict(AppliedRate.objects.filter(project=project).values_list("digest", "content"))


def _add_ledger(facts: Facts, basis: Json, project: Project, ledger: Json) -> None:
    period, code = Period.of(basis), project.code
    first = date.min if period.kind == CLOSE_OUT else period.first
    span = {
        "project": project.pk,
        "after": 0,
        "upto": ledger["position"],
        "first": first,
        "last": period.reach,
    }
    for row in _rows(_CELLS, span):
        sums = facts.cells[Cell(code, *row[: -len(AMOUNTS) - 1])]
        for name, amount in zip(("lines", *AMOUNTS), row[-len(AMOUNTS) - 1 :], strict=True):
            if amount:
                sums[name] += amount
    facts.rates |= rates_of(project)
    for month, _, count in _rows(ENTRY_COUNTS, span):
        if month <= period.reach:
            facts.entries[month] += count
    if period.kind != PORTFOLIO:
        facts.manifests += [Manifest(*row) for row in _rows(_MANIFESTS, span)]
    if previous := basis["previous"]:
        since = span | {"after": ledger["previous_position"], "last": read_month(previous["last"])}
        facts.since_previous += [Change(code, *row) for row in _rows(_CHANGES, since)]
    if basis["replaces"]:
        since = span | {"after": ledger["replaced_position"]}
        facts.since_replaced += [Change(code, *row) for row in _rows(_CHANGES, since)]


def _rows(query: str, values: dict[str, Any]) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, values)
        return list(cursor.fetchall())
