"""Signing in, passwords, API tokens, and the list of people."""
