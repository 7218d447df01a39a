"""What the tabs below the night show, one folder a view."""
