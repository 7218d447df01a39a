"""A few seconds of each channel that could serve in a role, by which a physician can tell them apart."""

from dataclasses import dataclass

from analysis.core.arrays import SampleArray
from analysis.model.recording import Recording
from analysis.model.roles import Role
from analysis.opening.channel_labels import label_rank
from analysis.opening.channel_roles import candidates

PREVIEW_S = {Role.ECG: 4.0, Role.PRESSURE: 6.0, Role.BREATHING: 30.0, Role.EEG: 5.0}
MOST_PREVIEWS = 6


@dataclass(frozen=True, eq=False)
class Preview:
    position: int
    """Of the channel in the recording."""
    samples: SampleArray


def previews_for(recording: Recording, role: Role, chosen: int | None, start_s: float) -> list[Preview]:
    """Return the chosen channel, the other candidates, and those that only their label speaks for."""
    named = [
        position
        for position, channel in enumerate(recording.channels)
        if label_rank(channel.label, role) is not None
    ]
    positions = dict.fromkeys([chosen, *candidates(recording, role), *named])
    start_s = max(min(start_s, recording.duration_s - PREVIEW_S[role]), 0.0)
    return [
        Preview(position, recording.channels[position].read(start_s, start_s + PREVIEW_S[role]).samples)
        for position in sorted([one for one in positions if one is not None][:MOST_PREVIEWS])
    ]
