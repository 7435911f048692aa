"""Asking for reports, reading them, and following their delivery."""
