"""The Finger pulse view."""
