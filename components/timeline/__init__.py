"""The night above the views, and the selection in it."""
