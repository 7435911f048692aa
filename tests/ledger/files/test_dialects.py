"""One log, saved in many ways, always reads the same."""

import csv
import random
from datetime import date
from decimal import Decimal

import pytest

from tests.support.files import as_csv, as_ods, as_xls, as_xlsx, calculate
from tests.support.ledgers import calc, case_rows, figures

COLUMNS = [*case_rows("one-peking.csv")[0], "sewer_share", "vehicle", "distance", "sea_distance"]
COLUMNS += ["distance_unit", "round_trip", "zone"]
NUMBERS = ("quantity", "sewer_share", "distance", "sea_distance")
ZONES = {
    "utf-8": "Tower 🏗",
    "utf-8-sig": "Étage",
    "utf-16": "北座",
    "utf-16-be": "Nord",
    "utf-16-le": "Süd",
    "cp1252": "Bâtiment Süd",
    "cp1251": "Северный корпус",
    "cp949": "제1공구",
    "gbk": "北京中心",
    "cp950": "北座工地",
    "cp932": "北工区エリア",
}
DATES = [
    date.isoformat,
    *(lambda day, form=form: day.strftime(form) for form in (
        "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%d-%b-%y", "%B %d, %Y",
        "%A %d %B %Y", "%Y-%m-%dT00:00:00Z", "%m/%d/%Y 12:00 AM",
    )),
    lambda day: str((day - date(1899, 12, 30)).days),
]  # fmt: skip
MARKS = [("", "."), (",", "."), ("", ","), (".", ","), ("\u00a0", ","), ("'", ".")]


def spelled(rows, chance, *, native):
    write_date, (thousands, decimal) = chance.choice(DATES), chance.choice(MARKS)
    case, pad = chance.choice([str, str.upper, str.title]), chance.choice(["", " ", "\u00a0"])
    unit_in_cell = chance.random() < 0.3
    columns = [name for name in chance.sample(COLUMNS, len(COLUMNS)) if not (unit_in_cell and name == "unit")]

    def cell(row, name):
        value = row.get(name, "")
        if name == "date":
            return date.fromisoformat(value) if native else write_date(date.fromisoformat(value))
        if value and name in NUMBERS:
            unit = f" {row['unit']}" if unit_in_cell and name == "quantity" else ""
            if native and not unit:
                return float(value)
            return f"{Decimal(value):,}".translate({ord(","): thousands, ord("."): decimal}) + unit
        return pad + (value if name in ("zone", "note") else case(value)) + pad

    table = [[cell(row, name) for name in columns] for row in rows]
    for _ in range(chance.randrange(3)):
        table.insert(chance.randrange(len(table)), chance.choice([[], [""] * len(columns)]))
    if chance.random() < 0.5:
        table.append([{"date": "Total", "quantity": "123"}.get(name, "") for name in columns])
    title = chance.choice([[], [["Site log"], []], [["Account", "42"], ["From", "2001-07-31"]]])
    return [*title, [case(name.replace("_", chance.choice("_ "))) + pad for name in columns], *table]


@pytest.mark.parametrize("seed", range(6))
def test_one_log_in_many_dialects_gives_the_same_totals(seed):
    chance = random.Random(seed)
    for save in [None] * 14 + [[as_xlsx, as_xls, as_ods][seed % 3]]:
        encoding = chance.choice(list(ZONES))
        rows = [row | {"zone": ZONES[encoding]} for row in case_rows("one-peking.csv")]
        if save:
            halves = {"Old": rows[:40], "New": rows[40:]}
            content = save({name: spelled(half, chance, native=True) for name, half in halves.items()})
        else:
            delimiter, end = chance.choice(",;\t|"), chance.choice(["\n", "\r\n", "\r"])
            quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
            table = spelled(rows, chance, native=False)
            text = as_csv(table, delimiter=delimiter, lineterminator=end, quoting=quoting)
            text = chance.choice(["", f"sep={delimiter}{end}"]) + text
            has_nbsp = encoding.startswith(("utf", "cp125"))
            content = (text if has_nbsp else text.replace("\u00a0", " ")).encode(encoding)

        totals, problems = calculate(content)

        assert [str(problem) for problem in problems] == [], content[:600]
        assert figures(totals) == figures(calc(*rows)), content[:600]
