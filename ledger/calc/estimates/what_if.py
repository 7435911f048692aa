"""What-if on a file of entries."""

from ledger.calc.estimates import planned
from ledger.calc.estimates.changes import WHAT_IF
from ledger.calc.estimates.declaring import Estimator, Given, Rows, Section, Setting
from ledger.calc.estimates.results import Estimate
from ledger.calc.problems import InputError

CHANGES = WHAT_IF._replace(title="The changes", folded=False)


def require_a_change(given: Given) -> None:
    if not any(each.name in given for each in WHAT_IF.inputs):
        raise InputError.at("", "Say what to change: an item, a vehicle or a distance.")


def compute(given: Given, setting: Setting) -> Estimate:
    require_a_change(given)
    log = planned.price_plan(planned.from_table("file", given.entries("file")), setting)
    return planned.plan_estimate(log, given, setting, basis="a list of entries")


ESTIMATOR = Estimator(
    key="what-if",
    title="What if",
    summary="The difference that another item, vehicle or distance would make to a list of entries.",
    sections=(
        Section("The entries", (Rows("file", "Entries", required=True, positional=True),)),
        CHANGES,
    ),
    compute=compute,
    outputs=planned.OUTPUTS,
    source="The entries that change are priced twice with the same factors, by the ledger's own arithmetic.",
    limits=(
        "A swap keeps the quantity. It does not allow for another fuel's energy or material's strength.",
        "A change of vehicle keeps the number of trips.",
    ),
    example={
        "file": "item,quantity,unit,vehicle,distance,distance_unit\n"
        "rebar-virgin,120,t,truck,250,km\nconcrete,900,t,truck,20,km\n",
        "swap": {"rebar-virgin": "rebar-recycled"},
    },
    factor_sets=("hk-2008",),
)
