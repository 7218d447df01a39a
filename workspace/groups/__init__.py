"""An owner's studies as groups of subjects."""
