"""Runs the steps of a night. One that lacks an input says which, and the others still run."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from analysis.core.errors import NoResultError
from analysis.core.messages import Missing
from analysis.core.table import StepResult, Table
from analysis.measures.settings import DEFAULT_SETTINGS, Settings
from analysis.model.night import Night
from analysis.outputs.steps import STEPS, with_needs
from analysis.outputs.steps.hypnogram import hypnogram_table


@dataclass(frozen=True)
class Outcome:
    results: Mapping[str, StepResult]
    skipped: Mapping[str, Missing]
    """The reason for each step that has no result."""
    hypnogram: Table | None = None
    """It belongs to no step, and comes with every run on a night with stages."""

    @property
    def tables(self) -> tuple[Table, ...]:
        of_steps = [table for result in self.results.values() for table in result.tables]
        return (*of_steps, *filter(None, [self.hypnogram]))


def run_steps(
    night: Night,
    names: Iterable[str] = STEPS,
    on_step: Callable[[str], None] | None = None,
    *,
    settings: Settings = DEFAULT_SETTINGS,
) -> Outcome:
    """Run the named steps and what they need. `on_step` hears the name of each as it begins."""
    results: dict[str, StepResult] = {}
    skipped: dict[str, Missing] = {}
    for name in with_needs(names):
        if on_step:
            on_step(name)
        if lacking := [need for need in STEPS[name].needs if need in skipped]:
            skipped[name] = skipped[lacking[0]]
            continue
        try:
            results[name] = STEPS[name].run(night, settings)
        except NoResultError as error:
            skipped[name] = error.missing
    return Outcome(results, skipped, hypnogram_table(night) if night.scoring.hypnogram else None)


def blocked_steps(night: Night, names: Iterable[str]) -> dict[str, Missing]:
    """Run only what the named steps need, and return the reason for each that could not begin."""
    needs = {name: STEPS[name].needs for name in names}
    skipped = run_steps(night, {need for own in needs.values() for need in own}).skipped
    return {name: skipped[need] for name, own in needs.items() for need in own if need in skipped}
