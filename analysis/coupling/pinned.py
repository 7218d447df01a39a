"""Whether a selection differs from the pinned one."""

from analysis.core.wording import signed
from analysis.coupling.estimates import differences, paper_estimates, verdict
from analysis.coupling.night_coupling import selection_coupling
from analysis.coupling.settings import CouplingSettings
from analysis.model.night import Night
from analysis.model.selection import Selection

MAX_SHARED = 0.25
"""Of the longer selection's time. Shared beats make two values alike, which would hide a difference."""


def pinned_sentence(night: Night, pinned: Selection, current: Selection, settings: CouplingSettings) -> str:
    before, after = (paper_estimates(selection_coupling(night, one, settings)) for one in (pinned, current))
    if not (found := differences(before, after)):
        return "Not compared with the pinned selection: one of the two has no bars."
    if pinned == current:
        return "Select another stretch to compare it with this pinned one."
    shared_s = sum(pinned.within(*span).duration_s for span in current.spans)
    if shared_s > MAX_SHARED * max(pinned.duration_s, current.duration_s):
        return "Not compared with the pinned selection: the two share too many beats."
    amounts = ", ".join(
        f"{signed(one.value, 2)} ± {one.high - one.value:.2f} at lag {signed(one.lag)}" for one in found
    )
    return f"Against the pinned, ΔT {verdict(found)}: {amounts}."
