"""Warning when new bills or readings cover days that the ledger already has for their meter."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date

from ledger.calc.activity import Activity
from ledger.calc.overlaps import BILL_KINDS, check_bill, remark_on_overlap
from ledger.journal import Draft
from ledger.models.entries import STANDS_SQL
from projects.quick_rows import run

_OF_METER = f"FROM ledger_entry entry WHERE asset_id = %(meter)s AND {STANDS_SQL}"
_READING_ENDS = f"""
    (SELECT date {_OF_METER} AND kind = 'meter' ORDER BY date LIMIT 1)
    UNION ALL (SELECT date {_OF_METER} AND kind = 'meter' ORDER BY date DESC LIMIT 1)
"""
_BILLS_SINCE = f"""
    SELECT coalesce((typed ->> 'date_from')::date, date), date {_OF_METER}
    AND kind = ANY(%(kinds)s) AND date >= %(first)s
"""


def flag_overlaps(activities: Mapping[Draft, Activity], meter_ids: Collection[int]) -> None:
    bills: defaultdict[int, list[Activity]] = defaultdict(list)
    readings: defaultdict[int, dict[Activity, date | None]] = defaultdict(dict)
    for draft, activity in activities.items():
        if (meter := draft.entry.asset_id) is not None and meter in meter_ids:
            if activity.kind in BILL_KINDS:
                bills[meter].append(activity)
            elif activity.kind == "meter":
                readings[meter][activity] = min((line.first_day for line in draft.own_lines()), default=None)
    for meter, own_bills in bills.items():
        stored = run(_READING_ENDS, {"meter": meter}, keep_plan=False)
        days = [day for (day,) in stored] + [each.date for each in readings[meter]]
        ends = (min(days), max(days)) if days else ()
        for bill in own_bills:
            check_bill(bill, ends)
    for meter, starts in readings.items():
        if spans := {reading: first for reading, first in starts.items() if first}:
            since = {"meter": meter, "kinds": list(BILL_KINDS), "first": min(spans.values())}
            billed = run(_BILLS_SINCE, since, keep_plan=False)
            for reading, first in spans.items():
                if shared := [
                    (start, end) for start, end in billed if start <= reading.date and end >= first
                ]:
                    last = min(reading.date, max(end for _, end in shared))
                    remark_on_overlap(reading, max(first, min(shared)[0]), last)
