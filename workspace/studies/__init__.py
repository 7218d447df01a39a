"""An owner's studies, and all that is kept with each."""
