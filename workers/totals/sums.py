"""The SQL that sums a span of positions. Folding, reading and checking all use it, so they cannot differ."""

from ledger.calc.totals import COUNTED, SUMMED

BUCKET = "month, scope, category, source, zone"
MEASURES = (*SUMMED, *COUNTED)

_SPAN = "project_id = %(project)s AND position > %(after)s AND position <= %(upto)s"
_SIGN = "CASE WHEN is_reversal THEN -1 ELSE 1 END"

POSTING_SUMS = f"""
    SELECT month, scope, coalesce(category, 0) AS category, source, zone,
        {", ".join(f"coalesce(sum({name}), 0) AS {name}" for name in SUMMED)},
        sum({_SIGN}) AS lines,
        coalesce(sum({_SIGN}) FILTER (WHERE stand_in), 0) AS stand_in_lines,
        coalesce(sum({_SIGN}) FILTER (WHERE unconverted), 0) AS unconverted_lines
    FROM ledger_posting WHERE {_SPAN} GROUP BY month, scope, ledger_posting.category, source, zone
"""

# Each entry with an activity counts one on its day, and takes one from the day of what it supersedes.
ENTRY_COUNTS = f"""
    SELECT date_trunc('month', date::timestamp)::date AS month, zone, sum(entries)::int AS entries FROM (
        SELECT date, zone, count(*) AS entries FROM ledger_entry
        WHERE {_SPAN} AND action IN ('log', 'correction', 'restatement') GROUP BY date, zone
        UNION ALL
        SELECT date, zone, -1 FROM ledger_entry
        WHERE id = ANY(ARRAY(SELECT supersedes_id FROM ledger_entry WHERE {_SPAN} AND action <> 'log'))
    ) days GROUP BY 1, 2
"""
