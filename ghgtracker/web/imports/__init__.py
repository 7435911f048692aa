"""Importing files, and downloading exports and templates."""
