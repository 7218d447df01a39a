"""A night's results as files for other programs."""
