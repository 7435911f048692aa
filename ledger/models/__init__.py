from ledger.models.entries import Action, AppliedRate, Entry, Evidence, Head, Posting
from ledger.models.factors import Edition, MarketInstrument, OwnFactor
from ledger.models.imports import Import, ImportState

__all__ = [
    "Action",
    "AppliedRate",
    "Edition",
    "Entry",
    "Evidence",
    "Head",
    "Import",
    "ImportState",
    "MarketInstrument",
    "OwnFactor",
    "Posting",
]
