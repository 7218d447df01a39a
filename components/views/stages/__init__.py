"""The Stages view."""
