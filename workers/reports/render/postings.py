"""The postings behind a report as one flat table, for its workbook and its audit pack."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal

from ledger.calc.months import month_key
from ledger.calc.scopes import in_view
from ledger.chain import Record
from workers.reports.figures.facts import Json
from workers.reports.figures.period import Period

Value = str | int | Decimal | date | None

_AMOUNTS = (
    *("co2_kg", "ch4_kg", "n2o_kg", "co2_biogenic_kg", "market_kg", "waste_kg", "diverted_kg"),
    *("co_kg", "nox_kg", "sox_kg", "pm10_kg", "pm25_kg", "voc_kg"),
)
COLUMNS = (
    *("project", "position", "action", "date", "kind", "reference", "month", "counted_in"),
    *("scope", "category", "source", "module", "zone", "quality", "working"),
    *("factor", "factor_set", "edition", "quantity", "unit", "factor_kg_per_unit", "co2e_kg"),
    *_AMOUNTS,
    *("accounts_for", "reversal", "reason", "author", "recorded_at"),
)


def posting_rows(report: Json, records: Iterable[Record], rates: Mapping[str, Json]) -> Iterator[list[Value]]:
    """Reversals are there too, so any subset that a figure stands for sums to that figure."""
    period = Period.of(report)
    reach, reported = month_key(period.reach), report["previous"]["last"] if report["previous"] else ""
    previous_at = {ledger["project"]: ledger["previous_position"] for ledger in report["ledgers"]}
    for record in records:
        day = date.fromisoformat(record["date"])
        is_new = record["position"] > previous_at[record["project"]]
        for posting in record["postings"]:
            month, amounts, rate = posting["month"][:7], posting["amounts"], rates[posting["rate"]]
            if month > reach:
                continue
            if period.holds(date.fromisoformat(posting["month"])):
                counted_in = "period"
            else:
                counted_in = "change to earlier months" if is_new and month <= reported else "earlier months"
            factor = rate["factor"]
            yield [
                *(record["project"], record["position"], record["action"], day, record["kind"]),
                *(record["reference"], month, counted_in),
                *in_view(report["view"], posting["source"], posting["scope"], posting["category"]),
                *(posting[name] for name in ("source", "module", "zone", "quality", "working")),
                factor["item"] + ("" if factor["part"] == "direct" else f" ({factor['part']})"),
                *(factor["set"], factor["edition"], Decimal(amounts["quantity"]), factor["per"]),
                *(Decimal(rate["co2e"]), Decimal(amounts["co2e_kg"])),
                *(Decimal(amounts[name]) if name in amounts else None for name in _AMOUNTS),
                *(posting["subject"], "yes" if posting["reversal"] else "no", record["reason"]),
                *(record["author_email"], record["recorded_at"]),
            ]
