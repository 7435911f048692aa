"""The estimators. Each is declared once, as `ESTIMATOR`, in a module of its own."""

from ledger.calc.estimates import abatement, building, burning, road, slate, what_if

ESTIMATORS = {
    module.ESTIMATOR.key: module.ESTIMATOR for module in (building, abatement, slate, road, burning, what_if)
}
