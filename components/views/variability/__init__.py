"""The Variability view."""
