"""Wiring: look up the study, call `analysis`, hand the result to a component."""
