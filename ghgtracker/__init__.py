"""A carbon ledger for building, road and asbestos abatement sites."""

__version__ = "0.1.0"
