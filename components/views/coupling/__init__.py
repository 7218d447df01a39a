"""The Coupling view."""
