"""Corrections that a callback makes. They join the history that the Signals view lists and undoes."""

from dash import set_props

from analysis.core.errors import ExplainedError
from analysis.model.corrections import Correction, check_within
from callbacks.http.access import fresh_ref
from callbacks.shared.feedback import tell
from components.shared import ids
from components.views.signals.data import correction_line
from workspace.studies.corrections import CorrectionLog, undone, with_correction
from workspace.studies.study import Study


def correct(study: Study, correction: Correction) -> None:
    check_within(study.night(), correction)
    study.corrections.update(lambda log: with_correction(log, correction))
    _announce(study, "", correction)


def undo_last(study: Study, kind: type[Correction]) -> None:
    """Undo the last correction, unless another tab has made one of another kind since."""

    def change(log: CorrectionLog) -> CorrectionLog:
        if log.done and not isinstance(log.done[-1], kind):
            raise ExplainedError("Another correction came after this one. Undo them in the Signals view.")
        return undone(log)

    _announce(study, "Undone: ", study.corrections.update(change).undone[-1])


def _announce(study: Study, prefix: str, correction: Correction) -> None:
    tell(f"{prefix}{correction_line(study.night(), correction)}.")
    set_props(ids.STUDY, {"data": fresh_ref(study.id)})
