"""Readers of the files that publishers issue. Each gives the selection made for building sites."""
