"""The list of entries, and an entry with its arithmetic, evidence and corrections."""
