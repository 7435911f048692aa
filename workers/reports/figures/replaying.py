"""A report's facts from the chain's own records, with no database. It must agree with `querying`."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from ledger.calc.months import month_of, read_month
from ledger.calc.numbers import ZERO
from ledger.chain import Record
from workers.reports.figures.facts import Cell, Change, Facts, Json, Manifest
from workers.reports.figures.period import Period

_ACTIVITIES = ("log", "correction", "restatement")


class Replay:
    """Give `add` each ledger's records in order, then take `facts`."""

    def __init__(self, report: Json, rates: dict[str, Json]) -> None:
        self._facts = Facts(rates=rates)
        self._period = Period.of(report)
        self._ledgers = {ledger["project"]: ledger for ledger in report["ledgers"]}
        self._reported = read_month(report["previous"]["last"]) if report["previous"] else None
        self._is_revision = bool(report["replaces"])
        self._standing: dict[tuple[str, int], date] = {}
        self._manifests: dict[tuple[str, int], Manifest] = {}

    def facts(self) -> Facts:
        self._facts.entries.update(month for month in self._standing.values() if month <= self._period.reach)
        self._facts.manifests = list(self._manifests.values())
        return self._facts

    def add(self, record: Record) -> None:
        project, position, day = record["project"], record["position"], date.fromisoformat(record["date"])
        self._standing.pop((project, record["supersedes"]), None)
        self._manifests.pop((project, record["supersedes"]), None)
        if record["action"] in _ACTIVITIES:
            self._standing[project, position] = month_of(day)
            if record["kind"] == "waste" and self._period.holds(month_of(day)):
                self._manifests[project, position] = _manifest(record, day)
        posted = self._post(record)
        ledger = self._ledgers[project]
        if self._reported and position > ledger["previous_position"]:
            self._facts.since_previous += _changes(record, day, posted, self._reported)
        if self._is_revision and position > ledger["replaced_position"]:
            self._facts.since_replaced += _changes(record, day, posted, self._period.reach)

    def _post(self, record: Record) -> dict[date, Decimal]:
        posted: defaultdict[date, Decimal] = defaultdict(Decimal)
        for posting in record["postings"]:
            month = date.fromisoformat(posting["month"])
            posted[month] += Decimal(posting["amounts"]["co2e_kg"])
            if month <= self._period.reach:
                cell = Cell(record["project"], month, *(posting[name] for name in Cell._fields[2:]))
                sums = self._facts.cells[cell]
                sums["lines"] += -1 if posting["reversal"] else 1
                for name, amount in posting["amounts"].items():
                    sums[name] += Decimal(amount)
        return posted


def _changes(record: Record, day: date, posted: dict[date, Decimal], last: date) -> list[Change]:
    months = {month: kg for month, kg in posted.items() if month <= last}
    if not months and month_of(day) <= last:
        months = {month_of(day): ZERO}
    about = [record[name] for name in ("kind", "item", "reference", "reason")]
    return [
        Change._make([record["project"], record["position"], record["action"], day, *about, month, kg])
        for month, kg in months.items()
    ]


def _manifest(record: Record, day: date) -> Manifest:
    own = [posting for posting in record["postings"] if posting["subject"] == record["position"]]
    disposals = [posting for posting in own if posting["source"] == "waste-disposal"]
    return Manifest(
        day,
        record["position"],
        record["reference"],
        record["typed"].get("carrier", ""),
        record["typed"].get("facility", ""),
        min(posting["quality"] for posting in own),
        min(posting["rate"] for posting in disposals),
        _sum(disposals, "quantity") or ZERO,
        _sum(disposals, "waste_kg"),
        _sum(own, "co2e_kg") or ZERO,
    )


def _sum(postings: list[Record], name: str) -> Decimal | None:
    amounts = [Decimal(posting["amounts"][name]) for posting in postings if name in posting["amounts"]]
    return sum(amounts, ZERO) if amounts else None
