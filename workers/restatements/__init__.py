"""Previewing and applying restatements in the background."""
