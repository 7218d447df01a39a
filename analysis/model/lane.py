"""How a channel or a beat series is drawn in the Signals view."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Lane:
    weight: float
    """Its height, relative to the other lanes."""
    least_spread: float = 0.0
    """The narrowest range of its axis, so that a steady value does not look restless."""
    unscaled: bool = False
    """Whether its values are in arbitrary units, and so get no ticks."""
