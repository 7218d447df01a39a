"""The Apnea view."""
