"""The Methods page and its sections."""
