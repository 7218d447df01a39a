"""The named steps of a night, each of which ends in tables.

To add a step, write a module with `run(night) -> StepResult` and give it a line in `STEPS`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from analysis.core.table import StepResult
    from analysis.model.night import Night


@dataclass(frozen=True)
class Step:
    module: str
    """Imported on use, so that a command pays only for the steps that it runs."""
    tables: tuple[str, ...]
    """The names of all the tables that it can make, by which those of an earlier run are known."""
    needs: tuple[str, ...] = ()
    """The steps on which it builds. They stand above it in `STEPS`."""

    def run(self, night: Night, *settings: object) -> StepResult:
        result: StepResult = import_module(self.module).run(night, *settings)
        return result


STEPS = {
    "beats": Step("analysis.outputs.steps.beats", tables=("beats",)),
    "coupling": Step(
        "analysis.outputs.steps.coupling", tables=("coupling", "coupling_by_epoch"), needs=("beats",)
    ),
    "variability": Step("analysis.outputs.steps.variability", tables=("variability",), needs=("beats",)),
    "synchronization": Step(
        "analysis.outputs.steps.synchronization", tables=("synchronization", "episodes"), needs=("beats",)
    ),
    "respiration": Step("analysis.outputs.steps.respiration", tables=("respiration",), needs=("beats",)),
    "apnea": Step("analysis.outputs.steps.apnea", tables=("apnea", "apnea_events"), needs=("beats",)),
    "brain-heart": Step("analysis.outputs.steps.brain_heart", tables=("brain_heart",), needs=("beats",)),
}


def with_needs(names: Iterable[str]) -> tuple[str, ...]:
    """Return the named steps and all that they need, in the order in which they run."""
    wanted = set(names)
    for name in list(wanted):
        wanted.update(with_needs(STEPS[name].needs))
    return tuple(name for name in STEPS if name in wanted)
