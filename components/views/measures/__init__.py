"""The Measures view."""
