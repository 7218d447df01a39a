"""Local linear kernel smoothers of one variable, at several widths, on a grid of knots.

Points are shared between their two nearest knots, so smoothing costs one pass over them at any width.
"""

from dataclasses import dataclass

import numpy as np

from analysis.core.arrays import FloatArray, IntArray

KNOTS = 64
WIDTHS = np.geomspace(0.8, 40, 10)
"""The kernel's SD, in knots. The widest fits little more than a trend, or a constant on a circle."""
_FEWEST_NEIGHBOURS = 10


@dataclass(frozen=True, eq=False)
class Smoother:
    knots: FloatArray
    """In the variable's unit. Ties leave fewer than `KNOTS`."""
    left: IntArray
    """The knot at or below each point."""
    part: FloatArray
    """How far each point lies towards the next knot, from 0 to 1."""
    matrices: FloatArray
    """For each width, what turns sums at the knots into fitted values there."""
    gram: FloatArray
    """What turns values at the knots into their sum of squares over the points."""
    freedom: FloatArray
    """The degrees of freedom of each width."""


def smoother_of(values: FloatArray, *, cyclic: bool) -> Smoother:
    """Return the smoothers against `values`. Cyclic values have the period 1."""
    steps = np.arange(KNOTS, dtype=np.float64)
    offsets = steps - steps[:, None]
    if cyclic:
        knots, place = steps / KNOTS, values % 1 * KNOTS
        offsets = (offsets + KNOTS / 2) % KNOTS - KNOTS / 2
    else:
        # Quantiles make a skewed variable as easy as any. They crowd in the tails, where values spread out.
        even = steps / (KNOTS - 1)
        ranks = (even + (1 - np.cos(np.pi * even)) / 2) / 2 * (len(values) - 1)
        knots = np.unique(np.sort(values)[np.round(ranks).astype(np.int64)])
        place = np.interp(values, knots, steps[: len(knots)])
    left, part = place.astype(np.int64) % KNOTS, place % 1

    own, other = np.arange(KNOTS), (np.arange(KNOTS) + 1) % KNOTS
    gram = np.zeros((KNOTS, KNOTS))
    gram[own, own] = np.bincount(left, (1 - part) ** 2, KNOTS) + np.bincount(other[left], part**2, KNOTS)
    gram[own, other] = gram[other, own] = np.bincount(left, part * (1 - part), KNOTS)
    counts = gram.sum(axis=1)

    # Where points are few, as between locked lines, the kernel widens, so that none has a knot to itself.
    nearest = np.argsort(np.abs(offsets), axis=1)
    enough = np.argmax(np.cumsum(counts[nearest], axis=1) >= _FEWEST_NEIGHBOURS, axis=1)
    reach = np.abs(offsets[own, nearest[own, enough]])
    widths = np.maximum(WIDTHS[:, None], reach)[..., None]
    bells = np.exp(-0.5 * np.minimum((offsets / widths) ** 2, 100))
    mass = (bells @ counts)[..., None]
    centre = ((bells * offsets) @ counts)[..., None] / mass
    centred = offsets - centre
    spread = ((bells * centred**2) @ counts)[..., None] / mass
    # On a circle there is no edge at which a slope would help, and in its gaps a slope would overshoot.
    slope = 0.0 if cyclic else centre * centred / (spread + 0.01)
    matrices = bells * (1 - slope) / mass
    return Smoother(knots, left, part, matrices, gram, np.einsum("wij,ji->w", matrices, gram))
