"""The views below the night, one module each."""
