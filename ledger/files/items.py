"""Working out the item and the kind of activity where a file only hints at them."""

import re
from difflib import get_close_matches

from ledger.calc.book import GRID, FactorBook, NoFactorError, spelling
from ledger.calc.factors import GROUPS
from ledger.calc.kind import Kind
from ledger.calc.kinds import KINDS
from ledger.calc.problems import InputError
from ledger.calc.reading import read_kind
from ledger.calc.units import dimension
from ledger.files.amounts import unit_key

ALL_GROUPS = tuple(GROUPS)
NATURAL_GAS = "natural-gas"

# Words that suppliers put round an item's name, as in "Natural gas billing".
_PADDING = re.compile(r"\b(bill(s|ing)?|usage|used?|consumption|supply|meter|readings?|delivered|total)\b")
_SUPPLY_WORDS = {
    **dict.fromkeys(("electric", "electricity", "elec", "power", "mpan", "nmi"), GRID),
    **dict.fromkeys(("gas", "mprn"), NATURAL_GAS),
    "water": "water",
}
# The everyday items, in the languages whose headings are read.
_TRANSLATIONS = {
    word: item
    for item, words in {
        "diesel": "gazole dieselkraftstoff 경유 柴油 軽油",
        "petrol": "benzin essence gasolina 휘발유 汽油 ガソリン",
        NATURAL_GAS: "erdgas 도시가스 天然气 天然氣",
        GRID: "strom électricité electricidad 전기 전력 电力 電力 電気",
        "water": "wasser eau agua 수도 上水 自来水 水道",
    }.items()
    for word in words.split()
}


def kind_named(text: str) -> Kind | None:
    try:
        return read_kind(text)
    except InputError:
        return None


def item_key(book: FactorBook, text: str, groups: tuple[str, ...] = ALL_GROUPS) -> str:
    """The one item that this names, or nothing."""
    try:
        return book.find(text, groups).key
    except NoFactorError:
        return ""


def item_without_padding(book: FactorBook, text: str, unit: str, groups: tuple[str, ...] = ALL_GROUPS) -> str:
    bare = spelling(_PADDING.sub("", spelling(text)))
    supply = _SUPPLY_WORDS.get(bare, "")
    # By the litre or the gallon, "gas" is petrol to some and bottled gas to others.
    if supply and not (supply == NATURAL_GAS and is_liquid(unit)):
        bare = supply
    return item_key(book, _TRANSLATIONS.get(bare, bare), groups) if bare else ""


def is_liquid(unit: str) -> bool:
    return unit_key(unit) in ("L", "us_gal", "imp_gal")


def supply_mentioned(text: str, country: str) -> str:
    """Electricity, gas or water, if the text speaks of just one of them."""
    # Ireland numbers its electricity meters as Britain does its gas meters.
    words = {"mpan" if word == "mprn" and country == "IE" else word for word in spelling(text).split()}
    supplies = {_SUPPLY_WORDS[word] for word in words & _SUPPLY_WORDS.keys()}
    supplies |= {_TRANSLATIONS.get(word, "") for word in words} & {*_SUPPLY_WORDS.values()}
    return supplies.pop() if len(supplies) == 1 else ""


def supply_measured_in(unit: str, *, mentioned: str, kind: str) -> str:
    """The supply that a file means when it names no item, if its unit and its wording agree on one."""
    key = unit_key(unit)
    if key in ("therm", "mmBtu"):
        return NATURAL_GAS
    if key and dimension(key) == "energy":
        return NATURAL_GAS if mentioned == NATURAL_GAS or kind == "fuel" else GRID
    if key and dimension(key) == "volume" and mentioned != GRID:
        return "" if mentioned == NATURAL_GAS and is_liquid(unit) else mentioned
    return ""


def kind_for(book: FactorBook, item: str, *, hinted: Kind | None) -> Kind | None:
    """The kind that an amount of this item is, which is never a meter's reading."""
    try:
        group = book.find(item, ALL_GROUPS).group
    except NoFactorError:
        return hinted
    fitting = [kind for kind in KINDS.values() if group in kind.groups and not kind.cumulative]
    if hinted in fitting:
        return hinted
    return next((kind for kind in fitting if kind.groups[0] == group), fitting[-1])


def likely_item(book: FactorBook, text: str, groups: tuple[str, ...]) -> str:
    """A suggestion, for a person to confirm."""
    wanted = spelling(text)
    words = wanted.split()[:12]
    for size in range(len(words), 0, -1):
        runs = (" ".join(words[start : start + size]) for start in range(len(words) - size + 1))
        if keys := {item_key(book, run, groups) for run in runs} - {""}:
            return keys.pop() if len(keys) == 1 else ""
    by_name = {spelling(name): item.key for item in book.items(groups) for name in (item.key, item.name)}
    return next((by_name[name] for name in get_close_matches(wanted, by_name, 1, 0.8)), "")
