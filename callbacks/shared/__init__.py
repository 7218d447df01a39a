"""What the callbacks of several pages share."""
