"""An asbestos, lead or PCB abatement job, from its crew, days, areas and distances."""

from dataclasses import replace
from decimal import Decimal

from ledger.calc.estimates import planned, streams
from ledger.calc.estimates.abatement_plan import SHOWER_US_GAL, Job
from ledger.calc.estimates.changes import WHAT_IF
from ledger.calc.estimates.declaring import Estimator, Given, Section, Setting, Value
from ledger.calc.estimates.results import Estimate, Figure
from ledger.calc.numbers import ZERO, brief
from ledger.calc.units import label

_MEASURED_BY = {"ft2": (*streams.LB_PER_FT2, "other_area"), "ft": ("pipe_length",), "ft3": ("other_volume",)}


def compute(given: Given, setting: Setting) -> Estimate:
    job = Job(given, setting.book, setting.today)
    log = planned.price_plan(job.entries(), setting)
    basis = f"a crew of {brief(job.crew)} for {brief(job.days)} days"
    estimate = planned.plan_estimate(log, given, setting, basis=basis)
    reached = [
        f"{brief(amount, 1)} {label(unit)}"
        for unit, amount in _disturbed(given).items()
        if amount >= streams.NESHAP_FROM[unit]
    ]
    estimate.amounts["neshap_notification"] = bool(reached)
    if reached:
        estimate.figures.append(Figure("NESHAP threshold", "Reached", " and ".join(reached)))
    estimate.workings[:0] = job.workings
    estimate.warnings[:0] = [*_neshap_warnings(given, reached), *job.warnings]
    return estimate


def _disturbed(given: Given) -> dict[str, Decimal]:
    return {
        unit: sum((given.maybe(name) or ZERO for name in names), ZERO) for unit, names in _MEASURED_BY.items()
    }


def _neshap_warnings(given: Given, reached: list[str]) -> list[str]:
    is_weighed = any(given.maybe(name) for name in ("friable", "non_friable", "untested"))
    is_measured = any(given.maybe(name) for name in ("other_area", "pipe_length", "other_volume"))
    warnings = []
    if reached:
        warnings.append(f"This plan reaches {' and '.join(reached)} of asbestos. {streams.NESHAP_NOTICE}")
    elif is_weighed and not is_measured:
        warnings.append(f"Give the area, length or volume of any asbestos, too. {streams.NESHAP_NOTICE}")
    if is_measured and not is_weighed:
        warnings.append("Other asbestos was given with no weight, so its disposal is not counted.")
    return warnings


def _tons(name: str, what: str, help: str = "") -> Value:
    return Value(name, what, unit="short_ton", limit=1_000_000, help=help)


def _count(name: str, what: str, default: str = "", limit: int = 40) -> Value:
    return Value(name, what, "whole", default=default, limit=limit)


def _miles(name: str, what: str, help: str) -> Value:
    return Value(name, what, unit="mi", limit=10_000, help=help)


_CREW = (
    Value("crew", "Workers", "whole", required=True, above_zero=True, limit=1000),
    Value("days", "Working days", "whole", required=True, above_zero=True, limit=2000),
    _count("exits", "Decon exits a worker a day", "3"),
    _miles("base_distance", "Distance from your base", "One way."),
    _count("crew_trucks", "Crew trucks", "1"),
)
_ASBESTOS = (
    *(
        Value(name, name.replace("_", " ").capitalize(), unit="ft2", help=f"At {pounds} lb/ft².")
        for name, pounds in streams.LB_PER_FT2.items()
    ),
    _tons("friable", "Other friable asbestos", "Such as pipe insulation."),
    _tons("non_friable", "Other non-friable asbestos"),
    _miles(
        "landfill_distance", "Distance to the licensed landfill", "One way. The guide's default is 60 mi."
    ),
    replace(_tons("load_size", "Load size", "Blank is one load for each kind of waste."), above_zero=True),
)
_EXTENT = (
    Value("pipe_length", "Pipe insulation", unit="ft"),
    Value("other_area", "Other asbestos, by area", unit="ft2"),
    Value("other_volume", "Other asbestos, by volume", unit="ft3"),
)
_OTHER_WASTE = (
    _tons("lead", "Lead paint debris"),
    Value("tclp", "Its TCLP result, mg/L", help=f"From {streams.LEAD_HAZARDOUS_MG_L} it is hazardous."),
    Value("residential", "The lead is from a home", "yes-no"),
    _tons("pcb", "PCB material"),
    Value(
        "pcb_ppm", "Its PCB, ppm", limit=10**6, help=f"From {streams.PCB_INCINERATED_PPM} it is incinerated."
    ),
    _miles(
        "incinerator_distance",
        "Distance to the incinerator or recycler",
        "One way. For PCB the default is 80 mi.",
    ),
    _tons(
        "untested", "Untested material", f"From before {streams.ASBESTOS_PRESUMED_BEFORE}, it is asbestos."
    ),
    _count("year_built", "Year built", limit=2200),
    _tons("mercury_lamps", "Mercury lamps"),
    _tons("mercury_switches", "Mercury switches"),
    _tons("spent_ppe", "Spent PPE"),
    _tons("ordinary", "Ordinary demolition waste"),
)
_KIT = (
    Value("ppe", "PPE", "choice", default="level-c", choices={"level-c": "Level C", "level-b": "Level B"}),
    Value(
        "respirator",
        "Respirator cartridges",
        "choice",
        default="half-face",
        choices={"half-face": "Half-face", "full-face": "Full-face", "none": "None"},
    ),
    _count("air_machines", "Negative-air machines", limit=1000),
    Value("sheeting", "Double sheeting", unit="m2"),
    _count("bags", "Disposal bags", limit=10**6),
    _count("glove_bags", "Glove bags", limit=10**6),
    Value("shower_water", "All shower water", unit="L", help=f"Blank is {SHOWER_US_GAL} US gal an exit."),
    _count("decon_trailers", "Decon trailers", "1"),
    _count("equipment_trailers", "Equipment trailers", "1"),
    Value("start", "First day", "day", help="Blank is today."),
    replace(planned.VIEW, default="client"),
)

ESTIMATOR = Estimator(
    key="abatement",
    title="Asbestos and hazmat abatement",
    summary="A job's travel, PPE, consumables and waste, from its crew, days, areas and distances.",
    sections=(
        Section("Crew and days", _CREW),
        Section("Asbestos", _ASBESTOS),
        Section("The extent of other asbestos, for NESHAP", _EXTENT, folded=True),
        Section("Lead, PCB and other waste", _OTHER_WASTE, folded=True),
        Section("Kit, consumables and dates", _KIT, folded=True),
        WHAT_IF,
    ),
    compute=compute,
    outputs=planned.OUTPUTS | {"neshap_notification": "Whether the plan reaches a NESHAP threshold."},
    source="Tygart Media, Restoration Carbon Protocol: asbestos and hazmat guide. It is self-published.",
    limits=(
        "Power and fuel used on site, and air monitoring, are left out.",
        "Ordinary waste is given no haul. The corrected asbestos factor already includes a typical one.",
        "The NESHAP check counts all the asbestos given, although intact non-friable material may not be "
        "regulated. It is a reminder, and not legal advice.",
    ),
    example={
        "crew": "4",
        "days": "8",
        "base_distance": "28",
        "crew_trucks": "2",
        "floor_tile": "5000",
        "ceiling_tile": "5000",
        "landfill_distance": "54",
        "spent_ppe": "0.8",
        "air_machines": "4",
        "sheeting": "200",
        "bags": "80",
        "shower_water": "800",
    },
    factor_sets=("rcp",),
)
