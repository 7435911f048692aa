"""The rules behind the waste form's help, as its script takes them."""

from typing import Any

from django import template

from ledger.calc.estimates import streams
from ledger.calc.numbers import ONE
from ledger.calc.units import convert, label
from ledger.factors.library import project_book
from projects.models import Project

register = template.Library()

# Each with the streams that it may turn out to be.
_MATERIALS = {
    "floor_tile": ("Floor tile", {"non_friable", "ordinary"}),
    "ceiling_tile": ("Ceiling tile", {"non_friable", "ordinary"}),
    "pipe": ("Pipe insulation with asbestos", {"friable"}),
    "lead": ("Lead paint debris", {"lead_residential", "lead_ordinary", "lead_hazardous"}),
    "pcb": ("PCB material", {"pcb_incinerated", "pcb_landfill"}),
    "untested": ("Something untested", {"non_friable", "ordinary"}),
}


@register.simple_tag
def waste_rules(project: Project) -> dict[str, Any]:
    priced = streams.priced_streams(project_book(project))
    area, length, mass = ("ft2", "ft", "lb") if project.units == Project.Units.US else ("m2", "m", "kg")
    return {
        "materials": {key: name for key, (name, wanted) in _MATERIALS.items() if wanted & priced.keys()},
        "streams": {stream: {"key": item.key, "name": item.name} for stream, item in priced.items()},
        "areaUnit": label(area),
        "lengthUnit": label(length),
        "massUnit": mass,
        "massPerArea": {
            name: float(convert(pounds, "lb", mass) * convert(ONE, area, "ft2"))
            for name, pounds in streams.LB_PER_FT2.items()
        },
        "leadHazardous": float(streams.LEAD_HAZARDOUS_MG_L),
        "pcbIncinerated": float(streams.PCB_INCINERATED_PPM),
        "presumedBefore": streams.ASBESTOS_PRESUMED_BEFORE,
        "notifyArea": float(convert(streams.NESHAP_FROM["ft2"], "ft2", area)),
        "notifyLength": float(convert(streams.NESHAP_FROM["ft"], "ft", length)),
        "notice": streams.NESHAP_NOTICE,
    }
