"""What every request passes, and the routes that belong to no page."""
