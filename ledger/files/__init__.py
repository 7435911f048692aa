"""Reading the files that people already have, importing them, and writing exports."""
