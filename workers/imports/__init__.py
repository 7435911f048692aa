"""Checking, importing and voiding files in the background."""
