"""Empty tables to fill in and import. They hold no example rows, which would be imported by mistake."""

from ledger.calc.fields import FIELDS
from ledger.calc.kinds import KINDS
from ledger.factors.library import project_book
from ledger.files.items import ALL_GROUPS
from ledger.files.writing import Cell, Rows
from projects.models import AssetKind, Project

EVERYTHING, READINGS = "all", "readings"
TEMPLATES = {
    EVERYTHING: "Every kind of activity",
    **{key: kind.label for key, kind in KINDS.items()},
    READINGS: "Readings, with a column for each meter",
}


def template_table(project: Project, key: str) -> Rows:
    if key == READINGS:
        meters = project.assets.filter(kind=AssetKind.METER, is_active=True).values_list("name", flat=True)
        names = [f"{name} reading" for name in meters] or [
            "Main meter reading (kWh)",
            "Water meter reading (m3)",
        ]
        return Rows("Readings", ["date", *names], [])
    kind = KINDS.get(key)
    names = list(dict.fromkeys(["date", "kind", *(kind.uses if kind else FIELDS)]))
    needed = {"date", "kind", *(use.name for use in kind.required)} if kind else {"date", "kind"}
    guide: list[list[Cell]] = [
        [name, "needed" if name in needed else "optional", _help(name, key)] for name in names
    ]
    items = project_book(project).items(kind.groups if kind else ALL_GROUPS)
    guide += [["item", "one of", f"{item.key}: {item.name}, per {' or '.join(item.pers)}"] for item in items]
    return Rows(
        kind.label if kind else "Entries", names, [], Rows("Guide", ["Column", "Is", "What to write"], guide)
    )


def _help(name: str, key: str) -> str:
    each, kind = FIELDS[name], KINDS.get(key)
    if name == "kind":
        return f"Write {key if kind else ', '.join(KINDS)}."
    label = kind.uses[name].label if kind else each.label
    choices = ("yes", "no") if each.type == "yes-no" else each.choices
    return " ".join(
        filter(
            None, [label.rstrip("?") + ".", each.help, f"Write {' or '.join(choices)}." if choices else ""]
        )
    )
