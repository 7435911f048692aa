"""A project's budget held against its totals: the forecast, and the alerts to its managers."""
