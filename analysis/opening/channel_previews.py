"""A few seconds of each channel that could serve in a role, by which a physician can tell them apart."""

from dataclasses import dataclass

from analysis.core.arrays import SampleArray
from analysis.model.recording import Recording
from analysis.model.roles import Role
from analysis.opening.channel_roles import candidates
from analysis.opening.role_catalogue import ROLES

MOST_PREVIEWS = 6


@dataclass(frozen=True, eq=False)
class Preview:
    position: int
    """Of the channel in the recording."""
    samples: SampleArray


def previews_for(recording: Recording, role: Role, chosen: int | None, start_s: float) -> list[Preview]:
    """Return the chosen channel, the other candidates, and those that only their label speaks for."""
    entry = ROLES[role]
    named = [
        position
        for position, channel in enumerate(recording.channels)
        if entry.labels.rank(channel.label) is not None
    ]
    positions = dict.fromkeys([chosen, *candidates(recording, role), *named])
    start_s = max(min(start_s, recording.duration_s - entry.preview_s), 0.0)
    return [
        Preview(position, recording.channels[position].read(start_s, start_s + entry.preview_s).samples)
        for position in sorted([one for one in positions if one is not None][:MOST_PREVIEWS])
    ]
