"""What managers watch: the dashboard, the portfolio, and what needs attention."""
