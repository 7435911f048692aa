from ledger.models.entries import Action, AppliedRate, Entry, Evidence, Head, Posting
from ledger.models.imports import Import, ImportState

__all__ = ["Action", "AppliedRate", "Entry", "Evidence", "Head", "Import", "ImportState", "Posting"]
