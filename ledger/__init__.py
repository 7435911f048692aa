"""The append-only emissions ledger."""
