"""Setting a project up: its settings, members, assets, zones and labels."""
