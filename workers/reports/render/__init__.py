"""A report's files. The same report and release always give the same bytes, which lets a pack be checked."""
