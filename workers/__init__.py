"""Work done in the background: totals, reports and email."""
