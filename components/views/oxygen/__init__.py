"""The Oxygen view."""
