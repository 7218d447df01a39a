"""Series with the same values and spectrum as a pair, and nothing else (Schreiber and Schmitz 2000)."""

import numpy as np
from scipy.special import ndtri

from analysis.core.arrays import FloatArray

ROUNDS = 40
"""Of adjusting spectrum and values in turn. After these the spectrum hardly improves."""


def surrogate_pairs(
    pair: FloatArray, count: int, rng: np.random.Generator, *, multivariate: bool, normal_scores: bool = False
) -> FloatArray:
    """Return `count` surrogates of the two rows of `pair`, shaped (count, 2, length).

    Univariate ones are unrelated to each other. Multivariate ones also keep the cross-spectrum, and so
    all of the linear link.

    Skewed values, such as band powers, lose a part of their link in that, and a linear link then passes
    for a non-linear one. With `normal_scores` the spectra that are kept are those of the series' normal
    scores, which no rising rescaling changes.
    """
    values = np.sort(pair, axis=-1)
    if normal_scores:
        pair = ndtri((pair.argsort().argsort() + 0.5) / pair.shape[1])
    centre, scale = pair.mean(axis=-1, keepdims=True), pair.std(axis=-1, keepdims=True)
    # In standard scores, so that neither series outweighs the other by its unit.
    scores, target = (np.sort(pair) - centre) / scale, np.fft.rfft((pair - centre) / scale)
    drafts = rng.permuted(np.tile(scores, (count, 1, 1)), axis=-1)
    row_starts = pair.shape[1] * np.arange(2 * count).reshape(count, 2, 1)
    for _ in range(ROUNDS):
        # Each frequency of the target is turned to the phase that is nearest to the draft's.
        turn = np.fft.rfft(drafts) * target.conj()
        if multivariate:
            turn = turn.sum(axis=1, keepdims=True)
        turn *= 1 / np.maximum(np.abs(turn), np.finfo(np.float64).tiny)
        places = np.argsort(np.fft.irfft(target * turn, pair.shape[1])) + row_starts
        drafts.reshape(-1)[places] = scores
    drafts.reshape(-1)[places] = values
    return drafts
