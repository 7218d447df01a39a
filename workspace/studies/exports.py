"""A study's results as `analyze` computes them, with the study's corrections and settings."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from analysis.core.errors import NoResultError
from analysis.core.table import StepResult, Table
from analysis.model.corrections import corrections_in_words
from analysis.model.night import Night
from analysis.outputs import STEPS, Outcome, opening_of, summary_of
from workspace.storage.files import NotFoundError
from workspace.studies.brain_heart import brain_heart_settings, current_brain_heart
from workspace.studies.files import file_reports
from workspace.studies.place import place_in
from workspace.studies.spectral_settings import spectral_settings_of
from workspace.studies.study import Study

_LONGEST_STEM_BYTES = 150
"""File systems take 255 for the whole name."""


def study_results(study: Study) -> tuple[dict[str, Any], tuple[Table, ...]]:
    """Return the summary and the tables. The summary also names the study and lists its corrections."""
    night, record = study.night(), study.record.read()
    outcome = _outcome(study, night, STEPS)
    if not outcome.results:
        raise NoResultError(next(iter(outcome.skipped.values())))
    scoring_files = [each for each in file_reports(study, record).values() if each.kind == "scoring"]
    summary = {
        "study": record.name,
        **summary_of(night, outcome),
        **opening_of(scoring_files, record.choices),
        "corrections": corrections_in_words(night),
    }
    return summary, outcome.tables


def study_table(study: Study, name: str) -> Table:
    steps = [step for step in STEPS if name in STEPS[step].tables]
    outcome = _outcome(study, study.night(), steps)
    for table in outcome.tables:
        if table.name == name:
            return table
    if outcome.skipped:
        raise NoResultError(outcome.skipped[steps[0]])
    raise NotFoundError("This night has no such table. Choose one from the Export menu.")


def export_name(study: Study, ending: str) -> str:
    """Return a file name that begins with the study's, and is no more than a name on any system."""
    name = unicodedata.normalize("NFC", study.record.read().name)
    visible = "".join(" " if unicodedata.category(letter)[0] in "CZ" else letter for letter in name)
    stem = " ".join(re.sub(r'[<>:"/\\|?*%]', "_", visible).split()).lstrip(".- ")
    stem = stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore") or "Study"
    return f"{stem}{' (simulated)' * study.night().recording.simulated} {ending}"


def _outcome(study: Study, night: Night, steps: Iterable[str]) -> Outcome:
    results, skipped = {}, {}
    for step in steps:
        try:
            results[step] = _run(study, night, step)
        except NoResultError as error:
            skipped[step] = str(error)
    return Outcome(results, skipped)


def _run(study: Study, night: Night, step: str) -> StepResult:
    if step == "coupling":
        return STEPS[step].run(night, place_in(study).read().coupling)
    if step == "variability":
        return STEPS[step].run(night, spectral_settings_of(study).read())
    if step != "brain-heart":
        return STEPS[step].run(night)
    if current_brain_heart(study) is None:  # It would keep a download waiting for too long.
        raise NoResultError(
            "Brain and heart have not been analysed with these settings. Run that under Brain."
        )
    return STEPS[step].run(night, brain_heart_settings(study).read())
