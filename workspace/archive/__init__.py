"""A study as one file, to take it to another server."""
