"""An open study, as its views and tools get it."""

from dataclasses import dataclass

from pydantic import TypeAdapter

from analysis.coupling import CouplingSettings
from analysis.model.night import Night
from analysis.model.selection import Selection
from components.timeline.selection_bar import SelectionData
from workspace.studies.study import Study

COUPLING_SETTINGS = TypeAdapter(CouplingSettings)
"""Reads and writes the data of `ids.COUPLING_SETTINGS`."""


@dataclass(frozen=True)
class Opened:
    """What a view or a tool is first drawn from. Its own callbacks keep it up to date."""

    study: Study
    night: Night
    coupling: CouplingSettings
    link_token: str
    """Empty for the owner. Whoever comes through a link can change nothing."""
    selection: Selection
    breaths: int = 1


def selected(night: Night, data: SelectionData) -> Selection:
    return Selection.of(data["spans"]).within(0, night.recording.duration_s)
