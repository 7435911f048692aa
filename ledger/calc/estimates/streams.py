"""The abatement guide's rules for waste: its mass from an area, its stream, and when to notify.

The estimator and the waste form's help both take them from here.
"""

from decimal import Decimal

from ledger.calc.book import FactorBook, Item

LB_PER_FT2 = {"floor_tile": Decimal(4), "ceiling_tile": Decimal("1.5")}
LEAD_HAZARDOUS_MG_L = Decimal("5.0")
PCB_INCINERATED_PPM = Decimal(50)
ASBESTOS_PRESUMED_BEFORE = 1980
NESHAP_FROM = {"ft2": Decimal(160), "ft": Decimal(260), "ft3": Decimal(35)}
NESHAP_NOTICE = (
    "In the US, the NESHAP rule (40 CFR 61.145) asks for notification before {ft2} ft², {ft} linear ft or "
    "{ft3} ft³ of regulated asbestos is disturbed."
).format_map(NESHAP_FROM)

_ORDINARY = ("construction-waste",)
# The items that can price each stream, the closest first.
STREAMS = {
    "friable": ("acm-friable", "asbestos-landfill"),
    "non_friable": ("acm-non-friable", "asbestos-landfill"),
    "lead_residential": ("lead-residential", *_ORDINARY),
    "lead_ordinary": ("lead-non-hazardous", *_ORDINARY),
    "lead_hazardous": ("lead-hazardous",),
    "pcb_incinerated": ("pcb-incinerated",),
    "pcb_landfill": ("pcb-landfill",),
    "mercury_lamps": ("mercury-lamps",),
    "mercury_switches": ("mercury-switches",),
    "spent_ppe": ("spent-ppe",),
    "ordinary": _ORDINARY,
}


def priced_streams(book: FactorBook) -> dict[str, Item]:
    """Those that the book can price, each by the first of its sets that has one of the stream's items."""
    waste = {item.key: item for item in book.items(("waste",))}
    order = [factor_set.key for factor_set in book.sets]
    return {
        stream: min(items, key=lambda item: order.index(item.set))
        for stream, keys in STREAMS.items()
        if (items := [waste[key] for key in keys if key in waste])
    }


def lead_stream(*, is_residential: bool, tclp_mg_l: Decimal | None) -> str:
    if is_residential:
        return "lead_residential"
    return "lead_ordinary" if tclp_mg_l is not None and tclp_mg_l < LEAD_HAZARDOUS_MG_L else "lead_hazardous"


def pcb_stream(ppm: Decimal) -> str:
    return "pcb_incinerated" if ppm >= PCB_INCINERATED_PPM else "pcb_landfill"


def untested_stream(year_built: Decimal) -> str:
    return "non_friable" if year_built < ASBESTOS_PRESUMED_BEFORE else "ordinary"
