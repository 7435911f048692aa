"""Emailing reports."""
