"""The coupling traces of the four stages side by side, as Suhrbier 2010 compares them."""

from collections.abc import Mapping
from dataclasses import dataclass

from analysis.core.messages import Missing
from analysis.coupling.night_coupling import Frames, selection_coupling
from analysis.coupling.protocol import Rule, StagePeriod, protocol_periods
from analysis.coupling.sentences import stages_sentence
from analysis.coupling.settings import CouplingSettings
from analysis.model.night import Night
from analysis.model.scoring import StageGroup


@dataclass(frozen=True, eq=False)
class StageCoupling:
    period: StagePeriod
    outcome: Frames | Missing
    """One usable row, or why there is none."""

    @property
    def frames(self) -> Frames | None:
        return None if isinstance(self.outcome, Missing) else self.outcome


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
    if isinstance(period.outcome, Missing):
        return StageCoupling(period, period.outcome)
    return StageCoupling(period, selection_coupling(night, period.outcome, settings).outcome)
