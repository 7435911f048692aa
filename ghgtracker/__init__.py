"""A carbon ledger for building, road and asbestos abatement sites."""
