"""The Rhythm view."""
