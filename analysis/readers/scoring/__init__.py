"""From the rows of a scoring file to stages and events on the recording's time axis."""
