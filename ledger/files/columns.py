"""Finding which column of a table gives which field."""

from ledger.files.amounts import unit_key
from ledger.files.dates import is_written_date
from ledger.files.headings import BY_KEYWORD, OWN_NAME
from ledger.files.layout import Layout, LayoutError
from ledger.files.options import Options
from ledger.files.quantities import interval_series, take_quantities


def find_columns(layout: Layout, options: Options) -> None:
    """Raises LayoutError. Whatever was found by then is kept, to show beside the question."""
    layout.ignored = {
        column for name in options.ignore if (column := layout.table.column_named(name)) is not None
    }
    _take_mapped(layout, options)
    series = interval_series(layout)
    if layout.quantities and set(layout.quantities) <= set(series):
        layout.quantities, layout.summed = series if len(layout.quantities) == 1 else layout.quantities, True
    elif series and not layout.quantities:
        layout.quantities, layout.summed = series, True
    _take_named(layout)
    _take_dates_by_content(layout, options)
    if not layout.quantities and "quantity" not in options.set:
        take_quantities(layout, options)
    _drop_a_fleets_units(layout, options)
    if "date" not in layout.columns and "date" not in options.set:
        raise LayoutError(f"No column holds the date. {layout.listing()}", "date")
    if not (layout.quantities or {"quantity", "distance"} & {*layout.columns, *options.set}):
        raise LayoutError(f"It is not clear which column holds the quantity. {layout.listing()}", "quantity")


def _take_mapped(layout: Layout, options: Options) -> None:
    for name, headings in options.map.items():
        found = [column for heading in headings for column in layout.columns_named(heading)]
        if name == "quantity":
            layout.quantities = list(dict.fromkeys(found))
        elif found:
            layout.columns[name] = found[0]


def _take_named(layout: Layout) -> None:
    claims = []
    for column in layout.free():
        if name := layout.field_of(column):
            claims.append((_rank(layout, column, name), column, name))
    # With no column of kinds, this is a supplier's file, where a vehicle is one of ours by its plate.
    has_kinds = "kind" in {*layout.columns, *(name for _, _, name in claims)}
    for rank, column, name in sorted(claims):
        if name not in layout.columns and name != "quantity":
            layout.columns[name] = column
            if rank != OWN_NAME or (name == "vehicle" and not has_kinds):
                layout.guessed.add(name)


def _rank(layout: Layout, column: int, name: str) -> int:
    heading = layout.heading(column)
    if name != heading.field:
        return BY_KEYWORD
    if name == "date" and heading.ends_a_period:
        has_start = any(layout.field_of(each) == "date_from" for each in range(len(layout.table.headings)))
        return -1 if has_start else BY_KEYWORD
    return heading.rank


def _take_dates_by_content(layout: Layout, options: Options) -> None:
    if "date" in layout.columns or "date" in options.set:
        return
    dated = [column for column in layout.free() if layout.mostly(column, is_written_date)]
    if len(dated) == 1:
        layout.columns["date"] = dated[0]
    elif not dated and "date_from" in layout.guessed:
        layout.columns["date"] = layout.columns.pop("date_from")


def _drop_a_fleets_units(layout: Layout, options: Options) -> None:
    """Beside "Gallons", a column called "Unit" numbers the vehicles."""
    column = layout.columns.get("unit")
    if column is None or "unit" in options.map or not layout.table.values(column):
        return
    if (
        len(layout.quantities) == 1
        and layout.heading(layout.quantities[0]).unit
        and not layout.mostly(column, unit_key)
    ):
        layout.columns.setdefault("asset", layout.columns.pop("unit"))
