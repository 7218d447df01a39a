"""The selections for which the steps write a row."""

from analysis.core.errors import NoResultError
from analysis.coupling.protocol import StagePeriod, protocol_periods
from analysis.model.night import Night
from analysis.model.selection import Selection


def named_selections(night: Night) -> dict[str, Selection]:
    """Return the night, all epochs of each stage and its five minutes, by their names in the tables."""
    stages = {group.value: selection for group, selection in night.stage_selections().items()}
    periods = {name: period.selection for name, period in named_periods(night).items() if period.selection}
    return {"night": night.whole, **stages, **periods}


def named_periods(night: Night) -> dict[str, StagePeriod]:
    """Return the protocol's outcome for each stage. A night without a hypnogram or beats has none."""
    try:
        return {f"{group}_protocol": period for group, period in protocol_periods(night).items()}
    except NoResultError:
        return {}
