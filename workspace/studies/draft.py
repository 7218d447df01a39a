"""A study's draft hypnogram: the job that makes it, and what becomes of corrections that were made on it."""

from dataclasses import replace

from analysis.core.errors import ExplainedError
from analysis.model.corrections import Correction, StageCorrection
from analysis.model.night import Night
from analysis.staging import check_draftable, draft_of, stage_in_own_process
from workspace.storage.jobs import Job, Report
from workspace.studies.corrections import CorrectionLog
from workspace.studies.study import StoredDraft, Study


def drafting_of(study: Study) -> Job:
    return study.job("draft")


def start_drafting(study: Study) -> None:
    night = study.night_as_opened()
    if night.scoring.hypnogram:
        raise ExplainedError("This night has a scoring, which goes before a draft.")
    check_draftable(night)

    def work(report: Report) -> None:
        draft = draft_of(night, report, stage_in_own_process)
        report("Storing the draft", 1.0)
        study.draft.write(StoredDraft(draft))

    drafting_of(study).start(work)


def discard_draft(study: Study) -> None:
    study.draft.write(StoredDraft())


def waiting_corrections(night: Night) -> int:
    """Count the corrections whose draft is no longer in use. They rest until the user decides on them."""
    return 0 if night.draft else sum(map(_is_on_draft, night.corrections))


def keep_draft_corrections(log: CorrectionLog) -> CorrectionLog:
    def kept(corrections: tuple[Correction, ...]) -> tuple[Correction, ...]:
        return tuple(
            replace(one, on_draft=False) if isinstance(one, StageCorrection) else one for one in corrections
        )

    return CorrectionLog(kept(log.done), kept(log.undone))


def drop_draft_corrections(log: CorrectionLog) -> CorrectionLog:
    done, undone = (tuple(one for one in part if not _is_on_draft(one)) for part in (log.done, log.undone))
    return CorrectionLog(done, undone)


def _is_on_draft(correction: Correction) -> bool:
    return isinstance(correction, StageCorrection) and correction.on_draft
