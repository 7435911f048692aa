"""Monthly totals, folded from postings by workers and read with whatever is not yet folded."""
