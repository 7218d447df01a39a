"""What a channel can be used for."""

from collections.abc import Mapping

from analysis.core.named import Named


class Role(Named):
    """Each has its entry in `analysis.opening.role_catalogue`."""

    ECG = "ecg", "ECG"
    PRESSURE = "pressure", "arterial pressure"
    BREATHING = "breathing", "breathing"
    EEG = "eeg", "EEG"
    OXYGEN = "oxygen", "oxygen saturation"
    PULSE = "pulse", "finger pulse"


Roles = Mapping[Role, int | None]
"""The position of each role's channel in the recording, since labels can repeat. None leaves it out."""
