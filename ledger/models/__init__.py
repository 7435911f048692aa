from ledger.models.entries import Action, AppliedRate, Entry, Evidence, Head, Posting

__all__ = ["Action", "AppliedRate", "Entry", "Evidence", "Head", "Posting"]
