from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, transaction

from projects.access import access_to
from projects.models import Budget
from workers.budgets.outlook import budget_outlook


def outlook(site, on=date(2026, 6, 15)):
    return budget_outlook(site.project, totals=site.totals(), on=on)


def test_there_is_none_with_no_budget(site):
    assert outlook(site) is None


def test_the_forecast_carries_the_pace_against_the_plan_to_the_end(
    site, budget, emit, django_assert_num_queries
):
    budget()
    emit(600)
    totals = site.totals()
    with django_assert_num_queries(1):
        result = budget_outlook(site.project, totals=totals, on=date(2026, 6, 15)).as_json()
    assert "divided by 50.0%" in result.pop("method")
    assert result == {
        "revision": 1,
        "budget_kg": "1000",
        "actual_kg": "600",
        "planned_to_date_kg": "500",
        "forecast_kg": "1200",
        "planned": {"2026-04": "40", "2026-05": "350", "2026-06": "650", "2026-07": "960", "2026-08": "1000"},
    }


def test_an_s_curve_plans_less_early_and_the_same_in_all(site, budget, emit):
    budget(spread="s-curve")
    emit(208)
    result = outlook(site, on=date(2026, 5, 16))
    assert (result.planned_to_date_kg, result.forecast_kg, max(result.planned.values())) == (104, 2000, 1000)


def test_there_is_no_forecast_from_too_little(site, budget, emit):
    budget()
    assert outlook(site).forecast_kg is None
    emit(100, "2026-04-27")
    assert [outlook(site, on=date(2026, 5, day)).forecast_kg for day in (5, 6)] == [None, 1000]


def test_after_the_programme_the_forecast_is_the_actual(site, budget, emit):
    budget()
    emit(600)
    assert outlook(site, on=date(2027, 1, 1)).forecast_kg == 600


def test_months_before_the_programme_are_not_projected(site, budget, emit):
    budget()
    emit(400, "2026-01-10")
    emit(200)
    assert outlook(site).forecast_kg == 800


def test_revisions_are_kept_and_the_same_again_adds_none(site, budget):
    assert [budget(kg).revision for kg in (1000, 1000, 2000)] == [1, 1, 2]
    assert budget(3000, first_day=None, last_day=None).last_day == date(2026, 8, 4)
    assert outlook(site).budget_kg == 3000
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic():
        Budget.objects.update(total_kg=1)


@pytest.mark.parametrize(
    "terms",
    [
        *({"total_kg": kg} for kg in (0, -1, 10**14, 10**30)),
        {"first_day": None},
        *({"last_day": day} for day in (date(2026, 1, 1), date(2062, 1, 1), date.max)),
    ],
    ids=str,
)
def test_a_budget_that_makes_no_sense_is_refused_by_field(budget, terms):
    with pytest.raises(ValidationError) as refused:
        budget(**terms)
    assert refused.value.error_dict.keys() == terms.keys()


def test_only_a_manager_sets_it(budget, worker):
    with pytest.raises(PermissionDenied):
        budget(by=access_to("tower", worker))
