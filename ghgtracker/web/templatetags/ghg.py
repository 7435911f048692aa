"""Showing figures. They are rounded here and nowhere earlier."""

from datetime import date
from decimal import Decimal
from pathlib import Path

from django import template
from django.templatetags.static import static
from django.utils.html import format_html
from django.utils.safestring import SafeString

from ledger.calc import numbers, units

register = template.Library()

_SYMBOLS = (Path(__file__).parents[1] / "static/ghgtracker/icons.svg").read_text(encoding="utf-8")


@register.filter
def shown(amount: Decimal | int | None, places: int = 2) -> str:
    return "" if amount is None else numbers.shown(Decimal(amount or 0), places)


@register.filter
def brief(amount: Decimal | int | None, places: int = 4) -> str:
    return "" if amount is None else numbers.brief(Decimal(amount or 0), places)


@register.filter
def plain(amount: Decimal) -> str:
    return numbers.plain(amount)


@register.filter
def tonnes(kg: Decimal | None, places: int = 2) -> str:
    return "" if kg is None else numbers.shown(Decimal(kg or 0) / 1000, places)


@register.filter
def mass(kg: Decimal | None) -> str:
    """In tonnes from a tonne up, and otherwise in kg, with the unit."""
    if kg is None:
        return ""
    return f"{shown(kg, 1)}\N{NO-BREAK SPACE}kg" if -1000 < kg < 1000 else f"{tonnes(kg)}\N{NO-BREAK SPACE}t"


@register.filter
def unit(key: str) -> str:
    return units.label(key) if key in units.UNITS else key


@register.filter
def day_name(day: date, today: date) -> str:
    days_ago = (today - day).days
    return "yesterday" if days_ago == 1 else f"{day:%A}" if days_ago < 7 else f"{day.day} {day:%b}"


@register.filter
def subject_words(subject: str) -> str:
    """A logged change's subject, whose first word may be the name of a field."""
    first, space, rest = subject.partition(" ")
    return first.replace("_", " ").capitalize() + space + rest


@register.filter
def in_words(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(str, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value in (None, "") else str(value)


@register.simple_tag
def icon(name: str) -> SafeString:
    """A kind of activity that has no symbol of its own takes a plain one."""
    sprite, name = static("ghgtracker/icons.svg"), name if f'id="{name}"' in _SYMBOLS else "today"
    return format_html('<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>', sprite, name)


@register.simple_tag
def bar(part: Decimal, whole: Decimal) -> SafeString:
    """A share as a thin bar, to stand beside its number."""
    percent = min(max(float(part / whole) * 100, 0), 100) if whole else 0
    return format_html(
        '<svg class="bar" aria-hidden="true"><rect width="{}%" height="100%" rx="3"/></svg>', f"{percent:.1f}"
    )
