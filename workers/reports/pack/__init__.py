"""The audit pack: one zip of a report with all that it rests on. docs/hash-format.md describes it."""
