"""The Brain view."""
