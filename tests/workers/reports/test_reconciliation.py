"""Whatever happens between reports, each follows exactly from the last, in the database and in a pack."""

from contextlib import suppress
from decimal import Decimal

import orjson
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from ledger.calc.problems import InputError
from ledger.chain import canonical
from tests.ledger.test_any_history import BY_KIND, amounts, day, entries, offsets
from tests.support.reports import issue, manifest, months, restate
from workers.reports.building import whole_job
from workers.reports.figures.computing import wrong_figures
from workers.reports.figures.replaying import Replay
from workers.reports.models import Report
from workers.reports.querying import rates_of, read_facts, records_of

MONTHS = ["2003-11", "2003-12", "2004-01", "2004-02", "2004-03"]
manifests = st.builds(lambda tonnes, offset: manifest(tonnes, day(offset)), amounts, offsets)


@settings(max_examples=12)
@given(data=st.data())
def test_every_report_reconciles_through_late_entries_corrections_voids_and_restatements(
    site, figures_only, data
):
    with transaction.atomic():
        site.log(manifest(1, day(0)))
        for month in MONTHS:
            for _ in range(data.draw(st.integers(1, 5))):
                with suppress(InputError):
                    _change(site, data)
            for asked in data.draw(st.sampled_from([[month], [month], [], [MONTHS[0], month]])):
                _check_new(site, issue(site, asked))
        with suppress(InputError):
            issue(site, whole_job(site.project))
        issue(site, months(MONTHS[1], MONTHS[3]))
        for content in (report.content for report in Report.objects.all()):
            assert not list(wrong_figures(content, read_facts(content)))
            assert not list(wrong_figures(content, _replayed(site, content)))
        transaction.set_rollback(True)


def _change(site, data):
    step = data.draw(st.sampled_from(["log", "log", "correct", "void", "restate"]))
    standing = list(site.project.entries.standing().order_by("position"))
    if step == "log" or not standing:
        site.log(data.draw(st.one_of(entries, entries, manifests)))
        return
    old = data.draw(st.sampled_from(standing))
    if step == "correct":
        site.correct(old, **data.draw(BY_KIND.get(old.kind, manifests)))
    elif step == "void":
        site.void(old)
    else:
        site.project.factor_year = data.draw(st.sampled_from([2002, 2005, 2007]))
        site.project.gwp = data.draw(st.sampled_from(["", "ar6"]))
        restate(site, old)


def _check_new(site, report):
    """Against the totals, and the previous report as it was stored, and not by the report's own word."""
    content, steps = report.content, report.content["reconciliation"]
    assert report.to_date_kg == site.totals(last=report.last).total_kg
    assert report.total_kg == site.totals(first=report.last, last=report.last).total_kg
    previous = content["previous"]
    before = (
        Report.objects.get(key=previous["key"], revision=previous["revision"]).to_date_kg if previous else 0
    )
    changes = sum(Decimal(cause["co2e_kg"]) for cause in steps["changes"]["by_cause"])
    assert before + changes + Decimal(steps["unreported_kg"]) + report.total_kg == report.to_date_kg
    assert changes == sum(map(Decimal, steps["changes"]["by_month"].values()))


def _replayed(site, content):
    replay = Replay(content, rates_of(site.project))
    for record in records_of(content):
        replay.add(orjson.loads(canonical(record)))
    return replay.facts()
