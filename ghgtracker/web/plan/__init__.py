"""The estimators, what-if, and a project's budget."""
