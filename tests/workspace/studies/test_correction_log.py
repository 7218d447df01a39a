from concurrent.futures import ThreadPoolExecutor

import pytest

from analysis.core.errors import ExplainedError
from analysis.model.corrections import BeatCorrection, StageCorrection, StretchCorrection
from analysis.model.scoring import Stage
from workspace.studies.corrections import redone, undone, with_correction
from workspace.studies.study import Study

EACH_KIND = (BeatCorrection(1.5), StretchCorrection(0.0, 30.0), StageCorrection(0.0, 30.0, Stage.REM))


def add(study, correction):
    study.corrections.update(lambda log: with_correction(log, correction))


def test_undo_and_redo_are_stored_and_a_new_correction_ends_the_redo(tmp_path):
    study = Study(tmp_path)
    for correction in EACH_KIND:
        add(study, correction)
    for change in (undone, undone, redone):
        study.corrections.update(change)
    log = Study(tmp_path).corrections.read()
    assert (log.done, log.undone) == (EACH_KIND[:2], EACH_KIND[2:])
    add(study, EACH_KIND[0])
    with pytest.raises(ExplainedError, match="no correction to redo"):
        study.corrections.update(redone)


def test_tabs_that_correct_at_once_lose_nothing(tmp_path):
    corrections = [BeatCorrection(float(time_s)) for time_s in range(12)]
    with ThreadPoolExecutor(4) as tabs:
        list(tabs.map(lambda correction: add(Study(tmp_path), correction), corrections))
    assert set(Study(tmp_path).corrections.read().done) == set(corrections)
