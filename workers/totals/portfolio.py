"""Totals by scope for many projects at once."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db import connection

from projects.models import Project

# One statement is one snapshot, so a fold meanwhile can neither lose a posting nor double it.
_BY_SCOPE = """
    SELECT project_id, scope, sum(co2e_kg) FROM (
        SELECT project_id, scope, month, co2e_kg FROM workers_monthlytotal
        WHERE project_id = ANY(%(projects)s)
        UNION ALL
        SELECT head.project_id, unfolded.* FROM ledger_head head
        LEFT JOIN workers_checkpoint checkpoint USING (project_id), LATERAL (
            SELECT scope, month, sum(co2e_kg) FROM ledger_posting
            WHERE project_id = head.project_id AND position > coalesce(checkpoint.position, 0)
            GROUP BY scope, month
        ) unfolded WHERE head.project_id = ANY(%(projects)s)
    ) sums WHERE month BETWEEN %(first)s AND %(last)s GROUP BY project_id, scope
"""


def kg_by_scope(
    projects: Sequence[Project], *, first: date = date.min, last: date = date.max
) -> defaultdict[int, defaultdict[int, Decimal]]:
    """By project id, then scope, in the contractor's view. `first` and `last` are months, both included."""
    found: defaultdict[int, defaultdict[int, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    with connection.cursor() as cursor:
        cursor.execute(
            _BY_SCOPE, {"projects": [project.pk for project in projects], "first": first, "last": last}
        )
        for project_id, scope, kg in cursor.fetchall():
            found[project_id][scope] = kg
    return found
