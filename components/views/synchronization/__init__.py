"""The Breathing view."""
