"""Ways that the ledger says no, other than to bad input."""

from ledger.calc.problems import InputError


class ConflictError(InputError):
    """The ledger already holds another entry with this id, or a later version of this entry."""


class UnconfirmedError(InputError):
    """The entry is unusual and the caller asked to be told first. Nothing was stored."""
