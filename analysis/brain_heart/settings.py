"""What the user can choose about the analysis."""

import math
from dataclasses import dataclass

from analysis.brain_heart.embedding import LARGEST_DIMENSION
from analysis.brain_heart.pair import SURROGATES
from analysis.core.errors import NoResultError
from analysis.model.selection import Span

FRAME_S = 20.0
"""All six series have one value for each frame of this length (Dumont 2004)."""
BANDS_HZ = {"delta": (0.5, 3), "theta": (3, 8), "alpha": (8, 12), "sigma": (12, 16), "beta": (16, 25)}
"""Dumont 2004. The upper edge belongs to the next band."""
SERIES = (*BANDS_HZ, "HFnu")

LONGEST_DELAY = 180
MOST_SURROGATES = 199
LARGEST_SEED = 1_000_000


@dataclass(frozen=True)
class BrainHeartSettings:
    span_s: Span | None = None
    """None stands for the first three sleep cycles."""
    dimensions: tuple[int | None, ...] = (None,) * len(SERIES)
    """For each of `SERIES`. None leaves it to be found, as it does in `delays`."""
    delays: tuple[int | None, ...] = (None,) * len(SERIES)
    """In frames."""
    surrogates: int = SURROGATES
    seed: int = 0
    normal_scores: bool = True
    """False makes the multivariate surrogates as the paper does: see `surrogate_pairs`."""

    def __post_init__(self) -> None:
        if len(self.dimensions) != len(SERIES) or len(self.delays) != len(SERIES):
            raise NoResultError(f"Give a dimension and a delay, or none, for each of {', '.join(SERIES)}.")
        if self.span_s and not 0 <= self.span_s[0] < self.span_s[1] < math.inf:
            raise NoResultError("The span must lie in the recording, and end after it begins.")
        limited = [
            *(("A dimension", one, 1, LARGEST_DIMENSION) for one in self.dimensions if one is not None),
            *(("A delay", one, 1, LONGEST_DELAY) for one in self.delays if one is not None),
            ("The number of surrogates", self.surrogates, SURROGATES, MOST_SURROGATES),
            ("The seed", self.seed, 0, LARGEST_SEED),
        ]
        for name, value, low, high in limited:
            if not (isinstance(value, int) and low <= value <= high):
                raise NoResultError(f"{name} must be a whole number from {low} to {high:,}.")


DEFAULTS = BrainHeartSettings()
