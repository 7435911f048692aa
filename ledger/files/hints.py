"""What a table says outside its cells: in a quantity's heading, in its title, and in how its numbers run."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from ledger.calc.book import GRID
from ledger.calc.kinds import KINDS
from ledger.calc.reading import Reader, name_key
from ledger.files.amounts import Amounts, unit_key
from ledger.files.dates import Dates, meanings
from ledger.files.headings import BY_KEYWORD, Heading, read_heading, words_of
from ledger.files.items import is_liquid, item_without_padding, kind_named, supply_mentioned
from ledger.files.layout import Layout
from ledger.files.options import Options

READING = next(kind.key for kind in KINDS.values() if kind.cumulative)

_USE_WORDS = re.compile(r"\b(usage|used?|consumption|consumed)\b")
_NO_METERS_NAME = re.compile(
    r"(?i)sheet|tabelle|feuil|hoja|시트|工作表|data|read|\b(log|meters|[qh]\d|w(ee)?k)\b|\d{4}"
)
_FEWEST_MONTHLY_READINGS = 6


@dataclass(eq=False)
class Source:
    """A column of quantities, with the fields that its heading implies."""

    column: int | None
    implied: dict[str, str] = field(default_factory=dict)
    supply: str = ""  # that the wording round it speaks of
    assumed: list[str] = field(default_factory=list)
    kind_in_doubt: bool = False


def find_sources(
    layout: Layout, options: Options, reader: Reader, dates: Dates, amounts: Amounts
) -> list[Source]:
    columns = layout.quantities[:1] if layout.summed else layout.quantities
    sources = [_source(layout, column, options, reader) for column in columns] or [Source(None)]
    if "kind" not in {*layout.columns, *options.set} and not layout.summed:
        _settle_readings(layout, sources, options, reader, dates, amounts)
    is_reading = (kind := kind_named(options.set.get("kind", ""))) and kind.cumulative
    for source in sources:
        if source.column is not None and "asset" not in layout.columns:
            heading = layout.heading(source.column)
            name = re.sub(r"(?i)[\s_]*\breadings?\b", "", heading.stem).strip()
            is_meter = is_reading or source.implied.get("kind") == READING
            is_one_of_many = len(sources) > 1 and not item_without_padding(reader.book, name, heading.unit)
            names_a_meter = (is_meter or is_one_of_many) and _names_something(heading) and not layout.summed
            if name := (name if names_a_meter else "") or _meter_in_title(layout):
                source.implied["asset"] = name
            elif (
                is_meter
                and "asset" not in options.set
                and _names_a_meter(name := layout.table.sheet.name.strip())
            ):
                source.implied["asset"] = name
                source.assumed.append("The sheet's name was taken as the meter's.")
    return sources


def _names_something(heading: Heading) -> bool:
    """Whether the heading says more than "quantity" does, as "Diesel (L)" and "Cabins" do."""
    return heading.field != "quantity" or heading.rank >= BY_KEYWORD


def _names_a_meter(sheet: str) -> bool:
    """Sheets named for periods continue one meter's readings."""
    is_period = any(meanings(f"{word} 2000") for word in words_of(sheet).split() if word.isalpha())
    return bool(sheet) and not is_period and not _NO_METERS_NAME.search(sheet)


def _title(layout: Layout) -> str:
    return " ".join([layout.table.sheet.name, *(cell for _, cells in layout.table.title for cell in cells)])


def _source(layout: Layout, column: int, options: Options, reader: Reader) -> Source:
    heading, country = layout.heading(column), reader.book.country
    source = Source(column)
    unit = heading.unit
    if layout.summed:
        words = words_of(re.sub(r"\d+", " ", layout.table.headings[column])).split()
        unit = next((word for word in words if word == "kw" or (len(word) > 1 and unit_key(word))), "")
        unit = {"kwh": "kWh", "kw": "kW"}.get(unit, unit) if unit not in ("hr", "hour") else ""
        totals = (layout.heading(each) for each in layout.free())
        unit = unit or next((each.unit for each in totals if "total" in each.words.split()), "")
    elif _names_something(heading) and "item" not in layout.columns:
        item = item_without_padding(reader.book, heading.stem, unit)
        source.implied |= {"item": item} if item else {}
    others = " ".join(layout.table.headings[each] for each in {*layout.columns.values(), column})
    source.supply = supply_mentioned(heading.words, country)
    if len(layout.quantities) == 1 or layout.summed:
        source.supply = (
            source.supply
            or supply_mentioned(words_of(others), country)
            or supply_mentioned(_title(layout), country)
        )
    is_unnamed = not (
        source.supply or {"item", "kind"} & layout.columns.keys() or "item" in options.set | source.implied
    )
    if is_unnamed and (item := item_without_padding(reader.book, layout.table.sheet.name, unit)):
        source.implied["item"] = item
        source.assumed.append(f"By the sheet's name, this was taken as {item}.")
    is_power = GRID in (source.supply, options.set.get("item")) or options.set.get("kind") == "electricity"
    has_unit = unit or "unit" in options.set or {"unit", "item"} & layout.columns.keys()
    if is_power and not has_unit and (layout.summed or "asset" in layout.columns):
        unit = "kWh"
        source.assumed.append("The file gives no unit, so its electricity was taken as kWh.")
    if unit:
        source.implied["unit"] = unit
    return source


def _meter_in_title(layout: Layout) -> str:
    for _, cells in layout.table.title:
        filled = [cell for cell in cells if cell]
        for label, value in pairwise(filled[0].split(":", 1) if len(filled) == 1 else filled):
            if read_heading(label).field == "asset" and value.strip():
                return value.strip()
    return ""


def _settle_readings(
    layout: Layout, sources: list[Source], options: Options, reader: Reader, dates: Dates, amounts: Amounts
) -> None:
    """Decide whether each column holds a meter's readings or amounts used."""
    undecided: dict[Source, int] = {}
    is_mapped, set_item = "quantity" in options.map, options.set.get("item", "")
    for source in sources:
        if source.column is None:
            continue
        heading = layout.heading(source.column)
        known = reader.assets.get(name_key(heading.stem))
        is_water = "water" in (source.supply, set_item.lower())
        is_poured = (
            is_liquid(heading.unit or (options.set.get("unit", "") if set_item else "")) and not is_water
        )
        if heading.is_a_register:
            source.implied["kind"] = READING
        elif (
            not _names_something(heading) or _USE_WORDS.search(heading.words) or "date_from" in layout.columns
        ):
            continue
        elif "meter" in heading.words.split() or "reading" in _title(layout).lower():
            source.implied["kind"] = READING
        elif (known and known.kind == "meter") or not (
            is_poured
            or (is_mapped and len(sources) == 1)
            or {"item", "asset"} & layout.columns.keys()
            or ("item" in source.implied and not source.supply)
        ):
            undecided[source] = source.column
    steps = [step for column in undecided.values() for step in _rises(layout, column, dates, amounts)]
    # A few months' use may well rise, as a site gets going.
    may_be_use = not (all(steps) and len(layout.table.sample) >= _FEWEST_MONTHLY_READINGS)
    is_monthly_use = may_be_use and all("item" in each.implied for each in undecided) and _is_monthly(layout)
    for source in undecided:
        if is_monthly_use:
            source.assumed.append("Each row is a month, so its numbers were taken as amounts used.")
        elif len(steps) < 2:
            source.kind_in_doubt = True
        elif sum(steps) >= 0.75 * len(steps):
            source.implied["kind"] = READING
            source.assumed.append("The numbers rise from date to date, so they were taken as meter readings.")
        else:
            source.assumed.append("The numbers go up and down, so they were taken as amounts used.")


def _is_monthly(layout: Layout) -> bool:
    column = layout.columns.get("date")
    return column is not None and (
        layout.heading(column).words == "month"
        or layout.mostly(column, lambda text: any(each.first for each in meanings(text).values()))
    )


def _rises(layout: Layout, column: int, dates: Dates, amounts: Amounts) -> list[bool]:
    points = []
    for cells in layout.table.sample if "date" in layout.columns else ():
        try:
            moment = dates.read(cells[layout.columns["date"]])[0]
            points.append((moment.day, moment.minute or 0, float(amounts.read(cells[column]).number)))
        except ValueError:
            continue  # reported when its row is read
    ordered = sorted(points, key=lambda point: point[:2])
    return [later[2] > earlier[2] for earlier, later in pairwise(ordered) if later[2] != earlier[2]]
