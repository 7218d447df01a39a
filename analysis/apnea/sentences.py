"""An apnea estimate in a physician's words."""

from analysis.apnea.estimate import ApneaEstimate, ApneaIndex
from analysis.apnea.signs import FULL_NIGHT_S
from analysis.core.messages import Message, Missing
from analysis.model.night import Night

SCREENING = (
    "A screening estimate from the heart rhythm, not a diagnosis. A low value does not rule out apnea."
)
GRADES = {0: "normal", 5: "mild", 15: "moderate", 30: "severe"}
"""The usual grades for adults, by the index at which each begins."""


def grade(per_hour: float) -> str:
    return GRADES[max(start for start in GRADES if start <= round(per_hour))]


def finding(index: ApneaIndex) -> str:
    low, high = index.likely_range
    return (
        f"The heart rhythm suggests about {index.per_hour:.0f} apneas and hypopneas per hour of "
        f"{'sleep' if index.of_sleep else 'recording'} (likely {low:.0f} to {high:.0f}), "
        f"which is in the {grade(index.per_hour)} range."
    )


def marks_whole_epochs(night: Night) -> bool:
    """Tell whether the scored breathing events are marks on epochs, which count one that spans two twice."""
    lengths_s = {event.duration_s for event in night.scoring.events if event.kind.is_breathing}
    return lengths_s == {night.epochs.epoch_s}


def scoring_basis(night: Night) -> str:
    """Return what the scored index counts."""
    if not any(event.kind.is_breathing for event in night.scoring.events):
        return "no breathing events scored"
    return "marked epochs, not events" if marks_whole_epochs(night) else "from the scoring"


def cautions(estimate: ApneaEstimate) -> tuple[Message, ...]:
    """Return why the index is missing, or less sure than its range says."""
    index = estimate.outcome
    if isinstance(index, Missing):
        return (index,)
    if index.hours * 3600 < FULL_NIGHT_S:
        return (
            Message(
                f"The apnea index rests on only {index.hours:.1f} h, and may not stand for a whole night."
            ),
        )
    return ()
