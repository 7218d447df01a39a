"""The coupling traces of the four stages side by side, as Suhrbier 2010 compares them."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis.coupling.night_coupling import Frames, selection_coupling
from analysis.coupling.protocol import Rule, StagePeriod, protocol_periods
from analysis.coupling.sentences import stages_sentence
from analysis.coupling.settings import CouplingSettings
from analysis.model.night import Night
from analysis.model.scoring import StageGroup


@dataclass(frozen=True, eq=False)
class StageCoupling:
    period: StagePeriod
    frames: Frames | None
    """One usable row, or None."""
    reason: str = ""
    """Why there is none."""


@dataclass(frozen=True, eq=False)
class StageComparison:
    stages: dict[StageGroup, StageCoupling]
    sentence: str


def compare_stages(
    night: Night, rules: Mapping[StageGroup, Rule], settings: CouplingSettings
) -> StageComparison:
    """Put the cached periods and traces together. A stage that `rules` does not name follows the paper."""
    stages = {
        group: _coupling(night, protocol_periods(night, rules.get(group, Rule.UNDISTURBED))[group], settings)
        for group in StageGroup
    }
    direct = {
        group.value: tuple(stage.frames.lags[stage.frames.direct[0]].tolist())
        for group, stage in stages.items()
        if stage.frames
    }
    return StageComparison(stages, stages_sentence(direct))


def _coupling(night: Night, period: StagePeriod, settings: CouplingSettings) -> StageCoupling:
    if period.selection is None:
        return StageCoupling(period, None, period.reason)
    frames = selection_coupling(night, period.selection, settings)
    return (
        StageCoupling(period, frames)
        if frames.usable[0]
        else StageCoupling(period, None, frames.sentences[0])
    )
