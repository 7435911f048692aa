"""Monthly bars by scope with the cumulative line, as SVG for pages and PDFs.

Across the chart everything is placed in percent, so a page can give it any width and its text keeps its
size. It has no style attributes, which the pages' content security policy forbids.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from html import escape
from itertools import pairwise
from typing import Self

from ledger.calc.numbers import ZERO, brief
from ledger.calc.scopes import SCOPES
from ledger.calc.totals import Totals

INK, MUTED, RULE = "#17251f", "#55635c", "#d9ddd6"
SCOPE_COLOURS = {1: "#c2570c", 2: "#2563a8", 3: "#2f7d5b"}

_TOP, _BOTTOM = 30, 38  # room for the axes' titles, and for months and years
_STEPS = 4
_MOST_LABELS = 12
_MOST_LABELS_ON_A_PHONE = 6


@dataclass(frozen=True)
class _Axis:
    """Round steps, a given number of them below zero, so that two axes share their grid lines."""

    step: float
    below: int
    height: int

    @classmethod
    def holding(cls, values: list[Decimal], *, below: int, height: int) -> Self:
        needed = max(float(max(values)) / (_STEPS - below), -float(min(values)) / (below or 1), 0) or 1
        power = 10.0 ** math.floor(math.log10(needed))
        return cls(
            next(n * power for n in (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10) if n * power >= needed), below, height
        )

    def y(self, kg: Decimal | float) -> float:
        return _TOP + (self.height - _TOP - _BOTTOM) * (1 - (float(kg) / self.step + self.below) / _STEPS)


def monthly_chart(
    totals: Totals,
    *,
    width: int | None = None,
    height: int = 280,
    link: Callable[[date], str] | None = None,
    planned: Mapping[date, Decimal] | None = None,
) -> str:
    """`width` is in pixels; None fills the page. `planned` is a budget's cumulative kg by month."""
    months = list(totals.by_month)
    if not months:
        return ""
    stacks = {month: _stack(totals, month) for month in months}
    ends = [ZERO, *(end for stack in stacks.values() for _, _, end in stack)]
    budget = {month: planned[month] for month in months if month in planned} if planned else {}
    running = [ZERO, *totals.cumulative.values(), *budget.values()]
    below = 1 if min(ends + running) < 0 else 0
    left, right = (_Axis.holding(values, below=below, height=height) for values in (ends, running))

    margin = 7.0 if width else 10.0
    slot = (100 - 2 * margin) / len(months)
    centres = {month: margin + slot * (index + 0.5) for index, month in enumerate(months)}
    bar = min(slot * 0.68, 9)
    parts = list(_grid(left, right, margin))
    for month, stack in stacks.items():
        for scope, start, end in stack:
            top, bottom = sorted((left.y(start), left.y(end)))
            parts.append(
                f'<rect x="{centres[month] - bar / 2:.2f}%" y="{top:.1f}" width="{bar:.2f}%" '
                f'height="{bottom - top:.1f}" fill="{SCOPE_COLOURS[scope]}"/>'
            )
    parts += _line(budget, centres, right, f'stroke="{MUTED}" stroke-width="1.5" stroke-dasharray="4 3"')
    parts += _line(
        totals.cumulative, centres, right, f'stroke="{INK}" stroke-width="2" stroke-linecap="round"'
    )
    last = months[-1]
    parts.append(
        f'<circle cx="{centres[last]:.2f}%" cy="{right.y(totals.cumulative[last]):.1f}" r="4" fill="{INK}"/>'
    )
    parts += _month_labels(centres, height)
    if link:
        parts += _links(totals, centres, slot, height, link)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" width="{width or "100%"}" height="{height}" '
        f'font-size="12" role="{"group" if link else "img"}" '
        f'aria-label="Emissions each month by scope, and the total to date">{"".join(parts)}</svg>'
    )


def _stack(totals: Totals, month: date) -> list[tuple[int, Decimal, Decimal]]:
    """Each scope with where its bar starts and ends. A negative one hangs below zero."""
    reached = {True: ZERO, False: ZERO}
    stack = []
    for scope in SCOPES:
        if kg := totals.by_month_and_scope.get((month, scope)):
            stack.append((scope, reached[kg > 0], reached[kg > 0] + kg))
            reached[kg > 0] += kg
    return stack


def _grid(left: _Axis, right: _Axis, margin: float) -> Iterator[str]:
    unit, size = ("t", 1000) if right.step >= 500 else ("kg", 1)
    yield _text(0, 12, "start", f"Each month, {unit}")
    yield _text(100, 12, "end", f"To date, {unit}")
    for index in range(-left.below, _STEPS - left.below + 1):
        y = left.y(index * left.step)
        colour = RULE if index else MUTED
        yield f'<line x1="{margin}%" x2="{100 - margin}%" y1="{y:.1f}" y2="{y:.1f}" stroke="{colour}"/>'
        yield _text(margin - 1, y + 4, "end", _tick(index * left.step / size))
        yield _text(101 - margin, y + 4, "start", _tick(index * right.step / size))


def _tick(value: float) -> str:
    for suffix, size in (("M", 1e6), ("k", 1e3)):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


def _line(
    values: Mapping[date, Decimal], centres: Mapping[date, float], axis: _Axis, look: str
) -> Iterator[str]:
    for before, after in pairwise(values):
        yield (
            f'<line x1="{centres[before]:.2f}%" y1="{axis.y(values[before]):.1f}" '
            f'x2="{centres[after]:.2f}%" y2="{axis.y(values[after]):.1f}" {look}/>'
        )


def _month_labels(centres: Mapping[date, float], height: int) -> Iterator[str]:
    every = math.ceil(len(centres) / _MOST_LABELS)
    labelled = list(centres)[::every]
    is_crowded = len(labelled) > _MOST_LABELS_ON_A_PHONE
    year = None
    for index, month in enumerate(labelled):
        is_minor = is_crowded and index % 2 == 1
        yield _text(centres[month], height - 20, "middle", f"{month:%b}", wide_only=is_minor)
        if month.year != year and not is_minor:
            year = month.year
            yield _text(centres[month], height - 5, "middle", str(year))


def _links(
    totals: Totals, centres: Mapping[date, float], slot: float, height: int, link: Callable[[date], str]
) -> Iterator[str]:
    # Columns too thin for a finger are left to the chart's table on a phone.
    look = ' class="wide-only"' if len(centres) > _MOST_LABELS_ON_A_PHONE - 1 else ""
    for month, centre in centres.items():
        said = f"{month:%B %Y}: {brief(totals.by_month[month], 0)} kg CO₂e"
        yield (
            f'<a href="{escape(link(month))}" aria-label="{said}"{look}><title>{said}</title>'
            f'<rect x="{centre - slot / 2:.2f}%" y="{_TOP - 8}" width="{slot:.2f}%" '
            f'height="{height - _TOP + 8}" fill="{INK}" fill-opacity="0"/></a>'
        )


def _text(x: float, y: float, anchor: str, words: str, *, wide_only: bool = False) -> str:
    look = ' class="wide-only"' if wide_only else ""
    return f'<text x="{x:.2f}%" y="{y:.1f}" text-anchor="{anchor}" fill="{MUTED}"{look}>{words}</text>'
