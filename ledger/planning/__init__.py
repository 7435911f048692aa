"""Running the estimators of `ledger.calc.estimates` on what people type and upload, and on a ledger."""
