import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from analysis.beats.overlay import lay_over
from analysis.beats.series import Detection
from analysis.model import selection
from analysis.model.corrections import StretchCorrection
from analysis.model.selection import Selection

SPANS = st.tuples(st.integers(0, 30), st.integers(0, 30))


@given(st.lists(SPANS), st.lists(st.tuples(SPANS, st.booleans())))
def test_overruling_is_painting_one_span_after_the_other(spans, changes):
    painted = np.zeros(30, dtype=bool)
    for (start, end), added in [*((span, True) for span in spans), *changes]:
        painted[start:end] = added
    assert Selection.of(spans).overruled(changes) == Selection.of(
        (at, at + 1) for at in np.flatnonzero(painted)
    )


def test_alternating_corrections_cost_in_proportion_to_their_number(monkeypatch):
    """Counts the spans that are sorted, which a rebuild after each correction makes grow with the square."""
    sorted_spans = []

    def counting(spans):
        sorted_spans.append(len(spans := list(spans)))
        return sorted(spans)

    monkeypatch.setattr(selection, "sorted", counting, raising=False)
    corrections = [
        each
        for start_s in range(0, 5000, 10)
        for each in (
            StretchCorrection(start_s, start_s + 6),
            StretchCorrection(start_s + 2, start_s + 3, False),
        )
    ]
    overlay = lay_over(Detection(np.arange(5000.0), np.zeros(5000, dtype=bool), ()), corrections)
    assert len(overlay.excluded.spans) == len(corrections)
    assert 0 < sum(sorted_spans) <= 3 * len(corrections)
