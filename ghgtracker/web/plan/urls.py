from django.urls import path

from ghgtracker.web.plan import budget, estimating

urlpatterns = [
    path("estimators/", estimating.estimators, name="estimators"),
    path("estimators/budget/", budget.estimate_to_budget, name="estimate-to-budget"),
    path("estimators/<slug:key>/", estimating.alone, name="estimator"),
    path("projects/<code>/plan/", budget.plan, name="plan"),
    path("projects/<code>/plan/budget/", budget.budget, name="budget"),
    path("projects/<code>/plan/what-if/", estimating.on_entries, name="what-if"),
    path("projects/<code>/plan/<slug:key>/", estimating.with_project_factors, name="plan-estimator"),
]
