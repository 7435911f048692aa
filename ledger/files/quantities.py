"""Finding the columns that hold the activity, among the money, readings and hours beside them."""

import re
from collections import defaultdict

from ledger.calc.problems import quoted
from ledger.calc.units import dimension
from ledger.files.amounts import split_amount, unit_key
from ledger.files.dates import is_written_date
from ledger.files.headings import BY_KEYWORD, NOT_ACTIVITY, Heading, words_of
from ledger.files.items import NATURAL_GAS, kind_named, supply_mentioned
from ledger.files.layout import FEWEST_INTERVALS, Layout, LayoutError, is_energy, stem_of
from ledger.files.options import Options

_INTERVAL_WORDS = re.compile(r"(hh|p|sp|v|to|kw|ai)$|period|interval|slot|time|val|read|usage|cons|import")
_LABELS = re.compile(r"\b(id|no|number|ref|code|card|account|week|year|days?|row|flags?|status)\b")
_TARIFF = re.compile(r"\b(day|night|peak|offpeak|shoulder|weekend|evening)\b")
_EARLIER_READING = re.compile(r"\b(previous|prev|last|opening|start) (meter )?read(ing)?\b")


def interval_series(layout: Layout) -> list[int]:
    """A run of headings that differ only in a number or a time, as half-hourly data has."""
    runs: defaultdict[str, list[int]] = defaultdict(list)
    for column, heading in enumerate(layout.table.headings):
        is_repeat = re.search(r" \(\d+\)$", heading)
        if re.search(r"\d", heading) and not is_repeat and column not in layout.ignored:
            runs[stem_of(heading)].append(column)
    fitting = [
        (not unit_key(stem), columns)
        for stem, columns in runs.items()
        if len(columns) >= FEWEST_INTERVALS
        and (
            len(columns) in (48, 50, 96) or all(_INTERVAL_WORDS.match(w) or unit_key(w) for w in stem.split())
        )
        and not NOT_ACTIVITY.search(stem)
        and not re.search(r"meter|flag|status|type|quality", stem)
        and not is_written_date(layout.table.headings[columns[0]])
        and any(layout.mostly(column, split_amount) for column in columns)
    ]
    return min(fitting)[1] if fitting else []


def take_quantities(layout: Layout, options: Options) -> None:
    """One column by its heading; or where rows name no item or meter, every column of amounts."""
    free = _without_run_hours(layout, layout.free(), options)
    named = _readings_or_use(layout, [each for each in free if layout.field_of(each) == "quantity"], options)
    rank = min((layout.heading(each).rank for each in named), default=0)
    best = _in_one_unit(layout, [each for each in named if layout.heading(each).rank == rank], options)
    amounts = [column for column in free if _holds_amounts(layout, column)]
    one_thing_a_row = bool({"item", "asset", "kind"} & layout.columns.keys())
    if rank >= BY_KEYWORD and one_thing_a_row and _are_tariffs(layout, named):
        layout.quantities = named
        return
    heading = layout.heading(best[0]) if best else Heading("")
    is_sure = heading.rank < BY_KEYWORD
    if heading.is_vague:
        # On a statement these are money, and beside other amounts they are a sum.
        has_unit = "unit" in {*layout.columns, *options.set} or layout.mostly(best[0], _has_a_unit)
        is_sure = (has_unit or "item" not in layout.columns) and (
            one_thing_a_row or set(amounts) <= set(best)
        )
        best = best if is_sure else []
    if len(best) == 1 and (is_sure or one_thing_a_row):
        layout.quantities = best
    elif not one_thing_a_row and not is_sure and "distance" not in layout.columns:
        gas = [each for each in amounts if supply_mentioned(layout.heading(each).words, "") == NATURAL_GAS]
        twice = set(gas) - set(_in_one_unit(layout, gas, options))
        layout.quantities = [each for each in amounts if each not in twice]
    elif best:
        choices = " or ".join(quoted(layout.table.headings[column]) for column in best[:6])
        raise LayoutError(f"The quantity could be in {choices}. Say which.", "quantity")


def _without_run_hours(layout: Layout, columns: list[int], options: Options) -> list[int]:
    """A fuel log notes each machine's hours. They are the quantity only of equipment entries."""
    kind = kind_named(options.set.get("kind", ""))
    if (
        {"kind", "power_kw"} & layout.columns.keys()
        or "power_kw" in options.set
        or (kind and "power_kw" in kind.uses)
    ):
        return columns
    rest = [each for each in columns if unit_key(layout.heading(each).unit) != "h"]
    return (
        rest
        if any(_holds_amounts(layout, each) and layout.heading(each).field != "power_kw" for each in rest)
        else columns
    )


def _readings_or_use(layout: Layout, columns: list[int], options: Options) -> list[int]:
    """A bill gives its meter's readings beside the use, and only one of them suits the kind of entry."""
    kind = kind_named(options.set.get("kind", ""))
    registers = [each for each in columns if layout.heading(each).is_a_register]
    if kind and kind.cumulative:
        return registers or columns
    is_bill = any(_EARLIER_READING.search(words_of(text)) for text in layout.table.headings)
    if not registers or not (kind or is_bill):
        return columns
    if used := [each for each in columns if each not in registers and not layout.heading(each).is_vague]:
        return used
    if kind and (is_bill or layout.only_rises(registers[0])):
        raise LayoutError(
            f"{quoted(layout.table.headings[registers[-1]])} holds a meter's readings, but {kind.key} "
            "entries take amounts used. Set the kind to meter, or say which column has the amounts.",
            "quantity",
        )
    return columns


def _are_tariffs(layout: Layout, columns: list[int]) -> bool:
    """Day and night units are parts of one bill, and both count."""
    headings = [layout.heading(each) for each in columns]
    return len(headings) > 1 and all(
        _TARIFF.search(each.words) and is_energy(each.unit) and not each.is_a_register for each in headings
    )


def _in_one_unit(layout: Layout, columns: list[int], options: Options) -> list[int]:
    """A gas bill gives its usage twice, by volume and as the energy that was billed."""
    units = {unit_key(layout.heading(column).unit): column for column in columns}
    if (
        len(units) == len(columns)
        and all(units)
        and len({layout.heading(each).words for each in columns}) == 1
    ):
        wanted = unit_key(options.set.get("unit", ""))
        fitting = [
            units[unit] for unit in units if (unit == wanted if wanted else dimension(unit) == "energy")
        ]
        return fitting or columns
    return columns


def _holds_amounts(layout: Layout, column: int) -> bool:
    text = layout.table.headings[column]
    words = words_of(text)
    is_measured = layout.heading(column).unit or re.search(r"\bmeter\b.*\d", words)
    is_other = (
        NOT_ACTIVITY.search(f"{words} {text}")
        or "total" in words.split()
        or layout.heading(column).may_be_money
    )
    return (
        layout.mostly(column, split_amount)
        and not is_other
        and bool(is_measured or not _LABELS.search(words))
    )


def _has_a_unit(text: str) -> bool:
    return all(split_amount(text) or [""])
