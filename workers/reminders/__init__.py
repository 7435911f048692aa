"""The optional daily email that reminds site staff of what is missing."""
