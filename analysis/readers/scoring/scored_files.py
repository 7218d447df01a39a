"""From the rows of a scoring file to stages and events on the recording's time axis."""

from dataclasses import replace

import numpy as np

from analysis.core.errors import UnusableFileError
from analysis.model.scoring import Scoring, Stage
from analysis.model.selection import EPOCH_S
from analysis.readers.contents import ScoredFile
from analysis.readers.scoring.codings import (
    CODINGS,
    AmbiguousCodingError,
    Coding,
    CodingOption,
    code_of,
    evident_coding,
)
from analysis.readers.scoring.event_labels import NOTE
from analysis.readers.scoring.rows import ScoredRow, scoring_from_rows
from analysis.readers.scoring.stage_rows import are_whole_epochs
from analysis.readers.scoring.vocabulary import label_of, stage_of
from analysis.readers.tables.clock import DAY_S


def codes_in(scored: ScoredFile) -> set[int]:
    labels = {row.label for row in scored.rows} if scored.coded else set()
    return {code for code in map(code_of, labels) if code is not None}


def stages_and_events_in(scored: ScoredFile) -> tuple[bool, bool]:
    """Say whether it holds each, wherever it lies and whatever its numbers mean."""
    scoring, _ = scoring_from_rows(without_codes(scored).rows)
    return bool(codes_in(scored) or scoring.hypnogram), bool(scoring.events)


def without_codes(scored: ScoredFile) -> ScoredFile:
    if not scored.coded:
        return scored
    return replace(scored, rows=tuple(row for row in scored.rows if code_of(row.label) is None))


def scoring_of(
    name: str,
    scored: ScoredFile,
    coding: str | None = None,
    offset_s: float = 0.0,
    recording_s: float | None = None,
) -> tuple[Scoring, tuple[str, ...]]:
    """Return the scoring and what was assumed. Raises `AmbiguousCodingError` if `coding` is needed."""
    warnings = list(scored.warnings)
    if scored.untimed and scored.rows:
        scored = _at_its_pace(scored, recording_s, warnings)

    if scored.open_ended and recording_s is not None:
        last = scored.rows[-1]
        last = replace(last, duration_s=max(recording_s - offset_s - last.start_s, 0.0))
        scored = replace(scored, rows=(*scored.rows[:-1], last))

    def read_as(one: Coding | None) -> tuple[Scoring, tuple[str, ...]]:
        labels = {row.label: _label(row.label, one, scored.untimed) for row in scored.rows}
        rows = (
            ScoredRow(round(row.start_s + offset_s, 6), row.duration_s, labels[row.label])
            for row in scored.rows
        )
        return scoring_from_rows(rows, recording_s)

    codes = codes_in(scored)
    possible = [one for one in CODINGS if codes and one.covers(codes)]
    chosen = next((one for one in possible if one.name == coding), None)
    if chosen is None and (chosen := evident_coding(codes)):
        warnings.append(f"Its stages are numbers, and were read as {chosen.title}.")
    if codes and chosen is None:
        previews = ((one, read_as(one)[0].hypnogram) for one in possible)
        options = tuple(CodingOption(one.name, one.title, preview) for one, preview in previews if preview)
        if options:
            raise AmbiguousCodingError(name, options)
        raise UnusableFileError(
            f"{name} numbers its stages {', '.join(map(str, sorted(codes)))}, which gives no hypnogram "
            "of this night in any known coding. "
            "Write the stages as W, N1, N2, N3 and REM, and check the offset."
        )
    scoring, assumed = read_as(chosen)
    warnings += _unknown_stages(scoring) + _clock_change(scored)
    return scoring, tuple(f"{name}: {warning}" for warning in (*warnings, *assumed))


def _unknown_stages(scoring: Scoring) -> list[str]:
    """Where stages and events share a column, a stage in unknown words looks like a note."""
    notes = [one for one in scoring.events if one.label.startswith(NOTE) and one.duration_s > 0]
    if scoring.hypnogram is None or not notes:
        return []
    starts_s, lengths_s = np.array([(one.start_s, one.duration_s) for one in notes]).T
    fills_a_hole = scoring.hypnogram.stage_at(starts_s + lengths_s / 2) == Stage.UNSCORED
    if count := int(np.sum(fills_a_hole & (lengths_s % scoring.hypnogram.epoch_s == 0))):
        return [f"Rows that last whole epochs but name no known stage count as unscored ({count:,})."]
    return []


def _clock_change(scored: ScoredFile) -> list[str]:
    """Notice the step of an hour, at a full hour of the night, that summer time makes."""
    if scored.start is None:
        return []
    clock_s = scored.start.clock_s + np.array([row.start_s for row in scored.rows])
    jumps = np.abs(np.abs(np.diff(clock_s)) - 3600) <= EPOCH_S
    hour, past_s = np.divmod(clock_s[1:] % DAY_S, 3600)
    if np.any(jumps & (hour >= 1) & (hour <= 4) & (past_s <= EPOCH_S)):
        return ["Its times jump by an hour. If the clocks changed that night, all after it is an hour off."]
    return []


def _label(label: str, coding: Coding | None, only_stages: bool) -> str:
    if coding and (code := code_of(label)) is not None:
        return label_of(coding.stage(code))
    return label_of(stage) if only_stages and (stage := stage_of(label)) is not None else label


def _at_its_pace(scored: ScoredFile, recording_s: float | None, warnings: list[str]) -> ScoredFile:
    """Tell a list with a value for each second from one with a value for each epoch."""
    count, labels = len(scored.rows), np.unique([row.label for row in scored.rows], return_inverse=True)[1]
    runs = np.diff(np.flatnonzero(np.r_[True, np.diff(labels) != 0, True]))
    fits_seconds = recording_s is not None and abs(count - recording_s) <= EPOCH_S and np.median(runs) >= 10
    step_s = EPOCH_S
    if fits_seconds or (len(runs) > 3 and are_whole_epochs(runs[:-1].astype(np.float64))):
        step_s = 1.0
        rows = tuple(ScoredRow(row.start_s / EPOCH_S, step_s, row.label) for row in scored.rows)
        scored = replace(scored, rows=rows)
        warnings.append("It gives no times, and was read as one stage for each second.")
    scored_s = scored.rows[-1].start_s + step_s
    if recording_s is not None and abs(scored_s - recording_s) > EPOCH_S:
        warnings.append(
            f"It gives no times. With {step_s:g} s for each row it lasts {scored_s / 60:,.1f} min, and the "
            f"recording {recording_s / 60:,.1f} min. Check its offset and the length of its epochs."
        )
    return scored
