"""What an edition would change, against the factors that its set has now. Needs no database."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ledger.calc.book import FactorSet
from ledger.calc.factors import PARTS, Factor
from ledger.calc.rates import Rate


class Difference(NamedTuple):
    after: Rate
    before: Rate | None  # of the same year, or else the latest earlier

    @property
    def percent(self) -> Decimal | None:
        if self.before is None or not self.before.co2e:
            return None
        return (self.after.co2e - self.before.co2e) / abs(self.before.co2e) * 100


@dataclass
class Comparison:
    set: str
    edition: str
    count: int
    is_held: bool  # every factor in it is already in use, for the same year
    changed: list[Difference]  # the largest first
    added: list[Difference]
    warnings: list[str]

    @property
    def same(self) -> int:
        return self.count - len(self.changed) - len(self.added)


def compare(held: FactorSet, factors: Sequence[Factor]) -> Comparison:
    """`factors` are of one edition of the set."""
    pairs = [(factor, _counterpart(held, factor)) for factor in factors]
    changed = [Difference(Rate.of(new), Rate.of(old)) for new, old in pairs if old and old.kg != new.kg]
    return Comparison(
        set=held.key,
        edition=factors[0].edition,
        count=len(factors),
        is_held=all(old and (old.year, old.kg) == (new.year, new.kg) for new, old in pairs),
        changed=sorted(changed, key=lambda difference: -abs(float(difference.percent or 0))),
        added=[Difference(Rate.of(new), None) for new, old in pairs if old is None],
        warnings=list(_warnings(held, pairs)),
    )


def _counterpart(held: FactorSet, new: Factor) -> Factor | None:
    alike = [
        old
        for old in held.by_item.get(new.item, ())
        if (old.part, old.per) == (new.part, new.per) and (old.year or 0) <= (new.year or 0)
    ]
    return max(reversed(alike), key=lambda old: old.year or 0, default=None)


def _warnings(held: FactorSet, pairs: Sequence[tuple[Factor, Factor | None]]) -> Iterator[str]:
    given = {(new.item, new.year, new.per, new.part) for new, _ in pairs}
    for new, old in pairs:
        if old and new.part == "direct":
            lost = [
                PARTS[other.part]
                for other in held.by_item[old.item]
                if (other.edition, other.year, other.per) == (old.edition, old.year, old.per)
                and (new.item, new.year, new.per, other.part) not in given
            ]
            if lost:
                yield f"{new.item} per {new.per} has no {' or '.join(lost)} here, so none will be counted."
    latest = held.latest_year
    if latest and max(new.year or 0 for new, _ in pairs) > latest:
        current = {item for item, own in held.by_item.items() if any(each.year == latest for each in own)}
        if lacking := sorted(current - {new.item for new, _ in pairs}):
            more = f" and {len(lacking) - 8} more" if len(lacking) > 8 else ""
            yield f"It lacks {', '.join(lacking[:8])}{more}. For those, the {latest} factor will stand in."
