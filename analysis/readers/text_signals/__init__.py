"""Signals as text, with a row for each sample. A night is gigabytes of it, so it is read on demand."""
