"""Values worth a second look. They are warned of, never refused."""

from collections import defaultdict, deque
from collections.abc import Mapping
from datetime import date
from statistics import median

from ledger.calc.activity import Activity
from ledger.calc.problems import quoted
from ledger.calc.units import UNITS
from ledger.journal import Draft
from ledger.models import Action
from ledger.models.entries import STANDS_SQL
from projects.models import Project
from projects.quick_rows import run

TIMES_THE_NORM = 10
_RECENT = 11
_FEWEST = 3

_RECENT_SIZES = f"""
    SELECT wanted.series, recent.size FROM unnest(%s::text[]) wanted(series), LATERAL (
        SELECT size, position FROM ledger_entry entry
        WHERE project_id = %s AND series = wanted.series AND {STANDS_SQL}
        ORDER BY position DESC LIMIT {_RECENT}
    ) recent ORDER BY recent.position
"""
# OFFSET keeps it one look-up for each number, even in a project that has grown since it was analysed.
_MANIFESTS = f"""
    SELECT number, used.* FROM unnest(%s::text[]) number, LATERAL (
        SELECT origin, date, item FROM ledger_entry entry
        WHERE project_id = %s AND kind = 'waste' AND reference = number AND {STANDS_SQL} OFFSET 0
    ) used
"""


def flag_unusual(project: Project, activities: Mapping[Draft, Activity]) -> None:
    for draft, activity in activities.items():
        _measure(draft, activity)
    # A restatement reports nothing new, so it raises no new question.
    reported = {d: a for d, a in activities.items() if d.entry.action != Action.RESTATEMENT}
    _flag_large(project, reported)
    _flag_reused_manifests(project, reported)


def _measure(draft: Draft, activity: Activity) -> None:
    """Give the entry a size that compares with others of its series: an amount a day, in base units."""
    entry = draft.entry
    amount, unit = activity.quantity, activity.unit
    days = (activity.date - (activity.date_from or activity.date)).days + 1
    if activity.kind == "trip":
        amount, unit = activity.distance, activity.distance_unit
    elif activity.kind == "meter":
        if (line := next(draft.own_lines(), None)) is None:
            return
        amount, unit = line.amounts["quantity"], line.rate.factor.per
        days = (line.last_day - line.first_day).days + 1
    if amount:
        dimension, size = UNITS[unit][:2] if unit else ("count", 1)
        entry.series = f"{activity.kind}:{activity.item}:{dimension}:{entry.asset_id or ''}"
        entry.size = float(amount * size) / days


def _flag_large(project: Project, activities: Mapping[Draft, Activity]) -> None:
    series = {draft.entry.series for draft in activities} - {""}
    if not series:
        return
    recent: defaultdict[str, deque[float]] = defaultdict(lambda: deque(maxlen=_RECENT))
    for name, size in run(_RECENT_SIZES, [list(series), project.pk], keep_plan=len(activities) == 1):
        recent[name].append(size)
    for draft, activity in activities.items():
        if size := draft.entry.size:
            sizes = recent[draft.entry.series]
            if len(sizes) >= _FEWEST and (times := size / median(sizes)) >= TIMES_THE_NORM:
                field = "distance" if activity.kind == "trip" else "quantity"
                usual = f"usual for {activity.asset}" if activity.asset else "usual here"
                _flag(draft, activity, field, f"This is about {times:,.0f} times what is {usual}.")
            sizes.append(size)


def _flag_reused_manifests(project: Project, activities: Mapping[Draft, Activity]) -> None:
    manifests = {d: a for d, a in activities.items() if a.kind == "waste" and a.reference}
    if not manifests:
        return
    numbers = {activity.reference for activity in manifests.values()}
    used: defaultdict[str, list[tuple[int, date, str]]] = defaultdict(list)
    for number, *use in run(_MANIFESTS, [list(numbers), project.pk], keep_plan=len(activities) == 1):
        used[number].append(tuple(use))
    for draft, activity in manifests.items():
        for origin, day, item in used[activity.reference]:
            # One manifest may list several streams on its day.
            if origin != draft.entry.origin and (day != activity.date or item == activity.item):
                _flag(
                    draft,
                    activity,
                    "reference",
                    f"Manifest {quoted(activity.reference)} was already used on {day}.",
                )
                break
        used[activity.reference].append((draft.entry.origin, activity.date, activity.item))


def _flag(draft: Draft, activity: Activity, field: str, message: str) -> None:
    draft.entry.is_unusual = True
    activity.remark("unusual", field, message)
