"""What a channel can be used for."""

from collections.abc import Mapping
from enum import StrEnum


class Role(StrEnum):
    ECG = "ecg"
    PRESSURE = "pressure"
    BREATHING = "breathing"
    EEG = "eeg"

    @property
    def in_words(self) -> str:
        return _WORDS[self]


_WORDS = {Role.ECG: "ECG", Role.PRESSURE: "arterial pressure", Role.BREATHING: "breathing", Role.EEG: "EEG"}

Roles = Mapping[Role, int | None]
"""The position of each role's channel in the recording, since labels can repeat. None leaves it out."""
