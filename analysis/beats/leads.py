"""Which of several ECG leads gives the best beats."""

import numpy as np

from analysis.beats.chunks import sampled_stretches
from analysis.beats.detection import LOWEST_RATE_HZ, find_r_peaks
from analysis.beats.mask import LONGEST_MS
from analysis.model.recording import Channel
from analysis.model.selection import Selection

STRETCHES = 12
STRETCH_S = 20.0


def ecg_quality(channel: Channel, duration_s: float) -> float:
    """Score a lead from 0 to 1: the share of sampled time that beats of one clean shape cover."""
    if channel.rate_hz < LOWEST_RATE_HZ:
        return 0.0
    scores = []
    for start_s, end_s in sampled_stretches(Selection.of([(0, duration_s)]), STRETCHES, STRETCH_S):
        signal = channel.read(start_s, end_s)
        found = find_r_peaks(signal.samples, signal.rate_hz, signal.start_s)
        interval_s = np.diff(found.lobe_s[:, 0])
        covered = interval_s <= LONGEST_MS / 1000
        if not covered.any():
            scores.append(0.0)
            continue
        # The sine of the angle to the usual shape is the share of noise in a beat.
        clean = 1 - np.sqrt(1 - found.likeness[1:] ** 2)
        reachable_s = end_s - start_s - np.median(interval_s[covered])
        scores.append(np.sum((clean * interval_s)[covered]) / max(reachable_s, interval_s.sum()))
    return float(np.mean(scores))
