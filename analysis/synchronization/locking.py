"""How much of the time heart and breathing are locked, beside how much chance alone would give."""

from dataclasses import dataclass

import numpy as np

from analysis.breathing.breaths import Breaths
from analysis.core.arrays import BoolArray, FloatArray, IntArray
from analysis.core.errors import NoResultError
from analysis.core.messages import Advice
from analysis.model.selection import Selection
from analysis.synchronization.episodes import SHORTEST_EPISODE_S, Episodes, find_episodes
from analysis.synchronization.phase import cycles_at, seconds_before
from analysis.synchronization.surrogates import run_of_each, surrogate_breaths

SURROGATES = 199
SHORTEST_SELECTION_S = 60.0
SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Share:
    measured_s: float
    """The time in which there are beats with a breathing phase. The shares are of this."""
    locked: float
    chance: float
    """The mean over the surrogates."""
    p_value: float
    """The share of all versions, the real one included, that are locked at least as long as it."""


@dataclass(frozen=True, eq=False)
class Locking:
    """The episodes of a recording and of its surrogates, from which any selection's share follows."""

    episodes: Episodes
    measured_s: FloatArray
    """A row with the start and the end of each stretch in which both rhythms were followed."""
    chance_s: FloatArray
    """A row with the start and the end of each episode of every surrogate."""
    surrogate: IntArray
    """To which surrogate each of those belongs."""
    surrogates: int

    def share(self, selection: Selection) -> Share:
        if selection.duration_s < SHORTEST_SELECTION_S:
            raise NoResultError(
                "This is too short for a locked share.",
                Advice(dashboard=f"Select at least {SHORTEST_SELECTION_S:.0f} s."),
            )
        measured_s = _overlap_s(selection, *self.measured_s.T)
        long_enough = self.measured_s[:, 1] - self.measured_s[:, 0] >= SHORTEST_EPISODE_S
        if measured_s[long_enough].sum() < SHORTEST_EPISODE_S:
            raise NoResultError(
                f"There is too little usable breathing here: an episode needs {SHORTEST_EPISODE_S:.0f} s of "
                "beats and breaths without an apnea or a gap.",
                Advice(dashboard="Select another stretch."),
            )
        total_s = float(measured_s.sum())
        locked_s = float(_overlap_s(selection, self.episodes.start_s, self.episodes.end_s).sum())
        chance_s = np.bincount(self.surrogate, _overlap_s(selection, *self.chance_s.T), self.surrogates)
        p_value = (1 + int(np.sum(chance_s >= locked_s - 1e-6))) / (1 + self.surrogates)
        return Share(total_s, min(locked_s / total_s, 1), min(float(chance_s.mean()) / total_s, 1), p_value)


def find_locking(time_s: FloatArray, breaths: Breaths, followed: BoolArray | None = None) -> Locking:
    """Return the locking of the beats at `time_s`. `followed[i]` is false if a gap comes after beat `i`."""
    cycles = cycles_at(breaths, time_s)
    known = np.isfinite(cycles)
    run = np.full(len(time_s) + 1, np.nan)
    run[:-1][known] = run_of_each(breaths)[cycles[known].astype(np.int64)]
    linked = run[:-1] == run[1:]
    if followed is not None:
        linked &= followed
    edges = np.flatnonzero(np.diff(linked, prepend=False))
    # Seeded, so that a night gives the same p value each time.
    copies = surrogate_breaths(breaths, SURROGATES, np.random.default_rng(0))
    chance = [find_episodes(time_s, cycles_at(copy, time_s), linked) for copy in copies]
    return Locking(
        episodes=find_episodes(time_s, cycles, linked),
        measured_s=time_s[edges].reshape(-1, 2),
        chance_s=np.concatenate([np.column_stack([each.start_s, each.end_s]) for each in chance]),
        surrogate=np.repeat(np.arange(SURROGATES), [len(each.start_s) for each in chance]),
        surrogates=SURROGATES,
    )


def _overlap_s(selection: Selection, start_s: FloatArray, end_s: FloatArray) -> FloatArray:
    return seconds_before(selection, end_s) - seconds_before(selection, start_s)
