from functools import partial

import pytest
from django.db import OperationalError, connection

from tests.support.ledgers import calc, figures, fill
from tests.support.threads import at_once
from workers.totals import tasks
from workers.totals.checking import verify_totals
from workers.totals.folding import fold_project, lag_by_project, rebuild_project
from workers.totals.models import MonthlyCount, MonthlyTotal
from workers.totals.reading import folded_tally

FILLS = [fill(step + 1, f"2026-0{step % 5 + 1}-10", zone="East" * (step % 2)) for step in range(30)]


def stored(site):
    """What the workers have folded, without the postings beyond it, and how far that reaches."""
    tally, checkpoint = folded_tally(site.project)
    return figures(tally.totals()), checkpoint


def of_first(count):
    return figures(calc(*FILLS[:count])), count


def test_a_repeated_task_adds_nothing_twice(site):
    site.log_all(FILLS)
    for _ in range(3):
        tasks.fold(site.project.pk)
    assert stored(site) == of_first(30)


def test_the_sweep_finds_a_project_whose_message_was_lost(site, other_project):
    site.log_all(FILLS)
    assert lag_by_project() == {site.project.pk: 30}
    tasks.sweep()
    assert (lag_by_project(), stored(site)) == ({}, of_first(30))


@pytest.mark.django_db(transaction=True)
def test_folds_and_a_rebuild_beside_a_writer_never_show_a_reader_a_wrong_total(site):
    site.log(FILLS[0])

    def fold():
        for _ in range(15):
            fold_project(site.project.pk, batch=2)

    def write():
        for fields in FILLS[1:]:
            site.log(fields)

    def read():
        return [figures(site.totals()) for _ in range(40)]

    seen, *others = at_once(read, write, fold, fold, fold, partial(rebuild_project, site.project.pk))
    fold_project(site.project.pk)

    assert others == [None] * 5
    assert seen == [of_first(totals["entries"])[0] for totals in seen]
    assert stored(site) == of_first(30)


@pytest.mark.django_db(transaction=True)
def test_a_fold_that_dies_within_a_batch_keeps_only_whole_batches(site):
    site.log_all(FILLS)

    def die_in_the_second_batch(execute, sql, parameters, many, context):
        if "INSERT INTO workers_monthlycount" in sql and parameters["after"]:
            sql, parameters = "SELECT pg_terminate_backend(pg_backend_pid())", None
        return execute(sql, parameters, many, context)

    with connection.execute_wrapper(die_in_the_second_batch), pytest.raises(OperationalError):
        fold_project(site.project.pk, batch=10)
    connection.close()

    assert stored(site) == of_first(10)
    assert figures(site.totals()) == of_first(30)[0]
    fold_project(site.project.pk)
    assert stored(site) == of_first(30)


@pytest.mark.parametrize(
    ("model", "damage"), [(MonthlyTotal, {"co2e_kg": 1}), (MonthlyCount, {"entries": 99})]
)
def test_damaged_totals_are_found_and_rebuilt(site, model, damage):
    site.log_all(FILLS)
    fold_project(site.project.pk)
    model.objects.filter(month="2026-02-01").update(**damage)

    (fault,) = verify_totals(site.project)
    assert "2026-02" in fault.message
    rebuild_project(site.project.pk)
    assert (list(verify_totals(site.project)), stored(site)) == ([], of_first(30))
