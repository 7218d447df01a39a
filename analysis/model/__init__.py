"""A recording, its scoring, a selection, a night, its corrections and its cache."""
