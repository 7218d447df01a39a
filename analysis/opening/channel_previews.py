"""A few seconds of each channel that could serve in a role, by which a physician can tell them apart."""

from dataclasses import dataclass

from analysis.core.arrays import SampleArray
from analysis.model.leads import Lead, channel_of, positions_of
from analysis.model.recording import Recording
from analysis.model.roles import Role
from analysis.opening.channel_roles import candidates
from analysis.opening.role_catalogue import ROLES

MOST_PREVIEWS = 6


@dataclass(frozen=True, eq=False)
class Preview:
    lead: Lead
    samples: SampleArray


def previews_for(recording: Recording, role: Role, chosen: Lead | None, start_s: float) -> list[Preview]:
    """Return the chosen channel, the other candidates, and those that only their label speaks for."""
    entry = ROLES[role]
    named = [
        position
        for position, channel in enumerate(recording.channels)
        if entry.labels.rank(channel.label) is not None
    ]
    leads = dict.fromkeys([chosen, *candidates(recording, role), *named])
    start_s = max(min(start_s, recording.duration_s - entry.preview_s), 0.0)
    return [
        Preview(lead, channel_of(recording, lead).read(start_s, start_s + entry.preview_s).samples)
        for lead in sorted([one for one in leads if one is not None][:MOST_PREVIEWS], key=positions_of)
    ]
