"""The Signals view."""
