"""Where the user was in a study, so that they find it again."""

from dataclasses import dataclass, field

from analysis.coupling import CouplingSettings, Rule
from analysis.model.night import Night
from analysis.model.scoring import StageGroup
from analysis.model.selection import WINDOW_S, Selection, Span
from workspace.storage.files import Document
from workspace.studies.study import Study


@dataclass(frozen=True)
class Place:
    view: str = "coupling"
    spans: tuple[Span, ...] | None = None
    """None until the user has been there."""
    picked: bool = False
    """Whether the spans were picked, or are the window that scrubs."""
    window_s: float = WINDOW_S
    breaths: int = 1
    """The synchrogram's m."""
    coupling: CouplingSettings = field(default_factory=CouplingSettings)
    lower_lane: str = "synchrogram"
    pinned: tuple[Span, ...] = ()
    """The selection with which the bars compare the current one."""
    stage_rules: dict[StageGroup, Rule] = field(default_factory=dict)
    """What stands for a stage in the Stages view. One that is not named follows the paper."""


def place_in(study: Study) -> Document[Place]:
    return Document(study.folder / "place.json", Place, durable=False)


def opening_spans(night: Night, place: Place) -> tuple[Span, ...]:
    """Return the stored selection. A first visit begins in the longest run of the deepest sleep."""
    if place.spans is not None:
        return place.spans
    pooled = night.stage_selections()
    for group in (StageGroup.DS, StageGroup.LS):
        runs = [run for run in pooled.get(group, Selection(())).spans if run[1] - run[0] >= place.window_s]
        if runs:
            start_s = max(runs, key=lambda run: run[1] - run[0])[0]
            return ((start_s, start_s + place.window_s),)
    return ((night.epochs.start_s, night.epochs.start_s + place.window_s),)
