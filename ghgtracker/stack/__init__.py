"""Runs the product on one machine: its data folder, embedded servers and their supervisor."""
