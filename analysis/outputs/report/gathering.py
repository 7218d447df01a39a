"""Collects a night's results for its report, from the cache where they are in it."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from inspect import unwrap
from typing import TypeVar

from analysis.apnea.estimate import apnea_of
from analysis.apnea.sentences import cautions, scoring_basis
from analysis.beats.night_beats import beats_of
from analysis.brain_heart.findings import BrainHeart
from analysis.core.errors import NoResultError
from analysis.coupling.night_coupling import Frames, selection_coupling
from analysis.coupling.protocol import Rule
from analysis.coupling.stage_coupling import compare_stages
from analysis.measures.catalogue import measures_in
from analysis.measures.entry import Place
from analysis.measures.readings import readings_of
from analysis.measures.settings import DEFAULT_SETTINGS, Settings
from analysis.model.night import Night
from analysis.model.scoring import StageGroup
from analysis.model.selection import Selection
from analysis.outputs.report.content import NotedSelection, ReportContent, SelectionResults, Synchronization
from analysis.outputs.report.plain_sections import plain_sections
from analysis.outputs.report.quality import signal_quality
from analysis.outputs.report.reasons import cause_of
from analysis.sleep.figures import sleep_summary
from analysis.synchronization.night_locking import locking_of, named_shares, source_warning
from analysis.variability.measures import variability_of

Result = TypeVar("Result")

_MARKED_EPOCHS = (
    "The scoring marks whole epochs, so the scored counts and indices count an event that spans two twice."
)


def report_content(
    night: Night,
    *,
    name: str,
    bookmarks: Sequence[NotedSelection] = (),
    settings: Settings = DEFAULT_SETTINGS,
    stage_rules: Mapping[StageGroup, Rule] | None = None,
    brain: BrainHeart | None = None,
) -> ReportContent:
    """Any night has a report. The brain and heart analysis is slow, so it is handed in or left out."""
    coupling, spectral = settings.coupling, settings.spectral
    measures = measures_in(Place.REPORT, "variability")

    def results(selection: Selection, cached: bool = True) -> SelectionResults:
        traces_of = selection_coupling if cached else unwrap(selection_coupling)
        values_of = variability_of if cached else unwrap(variability_of)
        return SelectionResults(
            selection,
            _or_reason(lambda: _usable(traces_of(night, selection, coupling))),
            _or_reason(lambda: values_of(night, selection, spectral)),
            readings_of(night, selection, measures if cached else (), settings),
        )

    whole = results(night.whole)
    comparison = _or_reason(lambda: compare_stages(night, stage_rules or {}, coupling))
    stages = {} if isinstance(comparison, str) else comparison.stages
    quality = _or_reason(lambda: signal_quality(night))
    synchronization = _or_reason(lambda: _synchronization(night))
    apnea = _or_reason(lambda: apnea_of(night))
    sections, of_sections = plain_sections(night, settings)
    # Doubts about the beats come first, since they touch every result.
    warnings = [
        *(() if isinstance(quality, str) else beats_of(night).warnings),
        _MARKED_EPOCHS if scoring_basis(night).startswith("marked epochs") else "",
        *night.warnings,
        "" if isinstance(whole.coupling, str) else whole.coupling.note,
        "" if isinstance(synchronization, str) else source_warning(night),
        *(() if isinstance(apnea, str) or not apnea.index else cautions(apnea)),
        *(f"Brain and heart: {note}" for note in (brain.courses.notes if brain else ())),
        *of_sections,
    ]
    return ReportContent(
        name=name,
        made=datetime.now().astimezone(),
        night=night,
        coupling_settings=coupling,
        spectral_settings=spectral,
        warnings=tuple(dict.fromkeys(filter(None, warnings))),
        quality=quality,
        sleep=_or_reason(lambda: sleep_summary(night)),
        whole=whole,
        comparison=comparison,
        periods={
            group: results(one.period.selection) for group, one in stages.items() if one.period.selection
        },
        pooled={group: results(selection) for group, selection in night.stage_selections().items()},
        synchronization=synchronization,
        apnea=apnea,
        brain=brain,
        sections=sections,
        # The results of many bookmarks would push the night's costly ones out of the cache.
        bookmarks=tuple(
            (each.note, results(each.selection.within(0, night.recording.duration_s), cached=False))
            for each in bookmarks
        ),
    )


def _or_reason(compute: Callable[[], Result]) -> Result | str:
    try:
        return compute()
    except NoResultError as error:
        return cause_of(str(error))


def _usable(frames: Frames) -> Frames:
    if not frames.usable[0]:
        raise NoResultError(frames.sentences[0])
    return frames


def _synchronization(night: Night) -> Synchronization:
    shares = named_shares(night)
    if isinstance(shares["night"], str):
        raise NoResultError(shares["night"])
    return Synchronization(shares, locking_of(night).episodes)
