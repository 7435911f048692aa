"""People, projects, roles, assets, zones and budgets."""
