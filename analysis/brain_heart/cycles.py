"""NREM-REM cycles, as they follow from the hypnogram."""

from analysis.model.scoring import Hypnogram, Stage
from analysis.model.selection import Span

SHORTEST_NREM_S = 15 * 60
"""REM sleep ends a cycle only after this much NREM sleep. After less, it prolongs the last one."""
SHORTEST_REM_S = 5 * 60
"""Of every REM period but the first, which is often brief."""


def sleep_cycles(hypnogram: Hypnogram) -> tuple[Span, ...]:
    """Return the complete cycles. The first begins with sleep, and each ends with its last REM epoch."""
    nrem = hypnogram.epochs_of(Stage.N1, Stage.N2, Stage.N3)
    rem = hypnogram.epochs_of(Stage.REM)
    if not nrem.spans:
        return ()
    onset_s = nrem.spans[0][0]
    periods: list[Span] = []
    for start_s, end_s in rem.spans:
        if nrem.within(periods[-1][1] if periods else onset_s, start_s).duration_s >= SHORTEST_NREM_S:
            periods.append((start_s, end_s))
        elif periods:
            periods[-1] = (periods[-1][0], end_s)
    later = [period for period in periods[1:] if rem.within(*period).duration_s >= SHORTEST_REM_S]
    ends_s = [end_s for _, end_s in (*periods[:1], *later)]
    return tuple(zip([onset_s, *ends_s], ends_s, strict=False))


def sleep_period(hypnogram: Hypnogram) -> Span | None:
    """Return the time from the first epoch of sleep to the end of the last."""
    asleep = hypnogram.epochs_of(Stage.N1, Stage.N2, Stage.N3, Stage.REM)
    return (asleep.spans[0][0], asleep.spans[-1][1]) if asleep.spans else None
