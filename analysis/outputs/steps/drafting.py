"""What `--draft-stages` does to a night."""

from dataclasses import replace

from analysis.core.errors import attempt
from analysis.core.messages import Message, Missing
from analysis.model.night import Night
from analysis.staging.drafting import draft_of
from analysis.staging.overlay import with_draft


def drafted(night: Night) -> Night:
    """Return the night with a draft, or with a warning that says why it has none."""
    if night.scoring.hypnogram:
        why = Message("This night has a scoring, which goes before a draft.")
    elif isinstance(draft := attempt(draft_of, night), Missing):
        why = draft
    else:
        return with_draft(night, draft)
    return replace(
        night, warnings=(Message(f"No stages were drafted. {why.cause}", why.advice), *night.warnings)
    )
