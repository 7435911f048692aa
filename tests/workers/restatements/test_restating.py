from datetime import date
from decimal import Decimal
from unittest import mock

import pytest

from ledger.calc.totals import total_log
from ledger.factors.library import project_book
from ledger.models import Head
from ledger.project_setup import change_project
from ledger.searching import EntryFilter, find_entries
from ledger.verifying import verify_chain
from tests.support.factors import bill, instrument, load, own_factor, restate_all, site_in
from tests.support.ledgers import figures, fill, priced, reading, refusal
from workers.restatements import running
from workers.restatements.models import State
from workers.restatements.requesting import (
    apply_restatement,
    preview_restatement,
    restatement_at,
    stop_restatement,
)

EDITION = "set,item,year,per,co2e\nus-epa,diesel,2026,us_gal,11\nus-epa,grid,2026,kWh,0.3\n"
LOGGED = [
    fill(100, "2025-12-10", unit="us_gal"),
    fill(100, "2026-01-10", unit="us_gal"),
    reading(0, "2025-12-21"),
    reading(2000, "2026-01-10"),
    fill(200, "2026-02-10", unit="us_gal"),
]


@pytest.fixture
def us(manager):
    """Its 2026 entries are priced at 2025 factors, and the 2026 edition has since been loaded."""
    site = site_in("US", manager)
    site.log_all(LOGGED)
    load(EDITION)
    site.project.refresh_from_db()
    return site


def head(site):
    return Head.objects.get(project=site.project).position


def stand_ins(site):
    return sorted(entry.position for entry in find_entries(site.project, EntryFilter(flag="stand-in")))


def priced_afresh(site, entries=LOGGED):
    return figures(total_log(priced(*entries, book=project_book(site.project))))


def apply(site, job, reason="The 2026 edition"):
    return apply_restatement(by=site.by, number=job.pk, reason=reason, now=site.now)


def test_a_preview_gives_the_change_by_month_and_scope_and_moves_nothing(us):
    before = figures(us.totals())
    preview = preview_restatement(by=us.by, now=us.now).preview

    assert stand_ins(us) == [2, 4, 5]
    assert (preview["entries"], preview["stand_ins_before"], preview["stand_ins_after"]) == (3, 3, 0)
    assert preview["by_month"]["2026-02"] == {"1": "102.524"}
    assert Decimal(preview["by_month"]["2026-01"]["2"]) < 0
    assert (figures(us.totals()), head(us)) == (before, 5)


def test_it_does_what_its_preview_said_and_earlier_totals_stand(us):
    before = us.totals()
    job = restate_all(us)

    assert (job.state, job.result) == (State.APPLIED, job.preview)
    assert us.totals().total_kg - before.total_kg == Decimal(job.preview["change_kg"])
    assert (figures(us.totals()), stand_ins(us)) == (priced_afresh(us), [])
    assert us.totals(as_of=5).as_json() == before.as_json()
    assert (head(us), list(verify_chain(us.project))) == (8, [])


def test_repeating_it_appends_nothing(us):
    job = restate_all(us)
    apply(us, job)
    running.advance(job.pk, now=us.now, batches=10)
    assert (restate_all(us).result["entries"], head(us)) == (0, 8)


def test_it_can_leave_earlier_months_alone(us):
    assert list(restate_all(us, first_month=date(2026, 2, 1)).result["by_month"]) == ["2026-02"]
    assert stand_ins(us) == [2, 4]


def test_a_batch_that_is_cut_off_leaves_nothing_and_the_rest_follows(us, monkeypatch):
    monkeypatch.setattr(running, "BATCH_SIZE", 2)
    job = apply(us, preview_restatement(by=us.by, now=us.now))
    assert running.advance(job.pk, now=us.now, batches=1)

    with mock.patch.object(running, "with_batch", side_effect=SystemExit), pytest.raises(SystemExit):
        running.advance(job.pk, now=us.now, batches=1)

    assert (restatement_at(us.project, job.pk).percent, head(us)) == (40, 6)
    assert not running.advance(job.pk, now=us.now, batches=10)
    assert figures(us.totals()) == priced_afresh(us)


def test_one_that_is_stopped_keeps_its_part_and_the_next_finds_the_rest(us, monkeypatch):
    monkeypatch.setattr(running, "BATCH_SIZE", 2)
    job = apply(us, preview_restatement(by=us.by, now=us.now))
    running.advance(job.pk, now=us.now, batches=1)
    stop_restatement(by=us.by, number=job.pk)

    assert restate_all(us).result["entries"] == 2
    assert figures(us.totals()) == priced_afresh(us)


def test_it_needs_a_reason_and_the_factors_that_were_previewed(us):
    job = preview_restatement(by=us.by, now=us.now)
    assert refusal(apply, us, job, " ").field == "reason"
    own_factor(us, "2")
    assert "Preview it again" in refusal(apply, us, job).message
    assert head(us) == 5


def test_a_restated_entry_can_still_be_corrected_and_a_late_reading_splits_at_the_new_factor(us):
    restate_all(us)
    restated = find_entries(us.project, EntryFilter(kind="fuel")).get(date="2026-02-10")

    us.correct(restated, quantity=150)
    us.log(late := reading(1900, "2026-01-05"))

    assert figures(us.totals()) == priced_afresh(us, [*LOGGED[:4], LOGGED[4] | {"quantity": 150}, late])


def test_other_warming_potentials_and_instruments_reach_the_past_only_through_it(manager):
    site, entries = site_in("GB", manager), [fill(1000), bill(1000)]
    site.log_all(entries)
    before = figures(site.totals())
    change_project(by=site.by, settings={"gwp": "ar6"}, now=site.now)
    instrument(site, "certificates", "0")
    assert figures(site.totals()) == before

    restate_all(site)

    after = site.totals()
    assert figures(after) == priced_afresh(site, entries) != before
    assert after.beside["market_kg"] == 0
    assert "warming potentials" in " ".join(after.warnings)


def test_an_entry_that_can_no_longer_be_priced_stays_and_is_named(site):
    site.log(fill(100))
    before = site.totals().total_kg
    change_project(by=site.by, settings={"factor_sets": ["burning-2015"]}, now=site.now)

    (unpriced,) = restate_all(site).result["unpriced"]

    assert (unpriced["position"], "diesel" in unpriced["why"], site.totals().total_kg) == (1, True, before)
