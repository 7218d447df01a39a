import numpy as np
import pytest

from analysis.model.recording import Source
from analysis.model.roles import Role
from analysis.opening.channel_roles import candidates, choose_roles
from analysis.readers.recordings import read_recording
from tests.analysis.opening.test_channel_roles import channel, noise, pulse, recording_of


def saturation(times_s):
    return np.round(95 + 2 * np.sin(times_s / 9))


def roles_of(one):
    return [role for role in Role if candidates(recording_of(one), role)]


@pytest.mark.parametrize("unit", ["%", ""])
def test_the_saturation_is_found_in_the_usual_languages(unit):
    labels = "SpO2;SaO2;SAO2;Sp02;SpO₂;SO2;OSAT;O2 Sat;Saturation;Sättigung;Sauerstoff;Saturación;Saturazione"
    for label in [*labels.split(";"), "Pulse Oximetry"]:
        assert roles_of(channel(label, unit, 1, saturation)) == [Role.OXYGEN], label


def test_the_pulse_wave_is_found_in_the_usual_languages():
    labels = "Pleth;PLETH;Pléth;Plethysmogram;Pletismografia;PPG;Pulse Waveform;Pulswelle;Pulskurve;SpO2 Wave"
    for label in [*labels.split(";"), "Onde de pouls", "Pulse", "PlethWV"]:
        assert roles_of(channel(label, "", 75, pulse)) == [Role.PULSE], label


def test_no_values_make_oxygen_or_a_pulse_wave_of_what_is_labelled_otherwise():
    for label in ["O2", "O2-M1", "HR SpO2", "SpO2 Pulse", "SpO2 Status", "OX stat", "FiO2", "rSO2", "EtCO2"]:
        assert Role.OXYGEN not in roles_of(channel(label, "%", 1, saturation)), label
    for label in [
        "Pulse Rate",
        "Pulsfrequenz",
        "PTT",
        "Pulse Transit",
        "PWA",
        "Pleth Status",
        "Thorax Pleth",
    ]:
        assert Role.PULSE not in roles_of(channel(label, "", 75, pulse)), label


@pytest.mark.parametrize(
    ("role", "unfit", "reason"),
    [
        (Role.OXYGEN, channel("SpO2", "%", 1, np.zeros_like), "no saturation"),
        (Role.OXYGEN, channel("SpO2", "", 75, lambda t: pulse(t) - 20), "no saturation"),
        (Role.OXYGEN, channel("SpO2", "bpm", 1, saturation), "is in bpm"),
        (Role.PULSE, channel("Pleth", "", 75, np.zeros_like), "no pulse wave"),
        (Role.PULSE, channel("Pleth", "", 8, pulse), "at 8 Hz"),
    ],
)
def test_an_unfit_channel_is_passed_over_with_the_reason(role, unfit, reason):
    roles, warnings = choose_roles(recording_of(unfit), {})
    assert roles[role] is None
    assert reason in warnings[0].cause


@pytest.mark.parametrize(("unit", "rate_hz"), [("bpm", 1), ("", 1), ("", 128)])
def test_a_pulse_rate_called_pulse_is_neither_taken_nor_worth_a_warning(unit, rate_hz):
    rate = channel("Pulse", unit, rate_hz, lambda t: np.round(62 + 6 * np.sin(np.floor(t) / 3)))
    roles, warnings = choose_roles(recording_of(rate), {})
    assert (roles[Role.PULSE], warnings) == (None, ())


def test_a_steady_saturation_is_preferred_to_a_restless_one_by_beat():
    by_beat = channel("SpO2 B-B", "%", 3, lambda t: 95 + np.round(noise(t) / 2))
    steady = channel("Saturation", "%", 3, lambda t: np.full(len(t), 95))
    assert candidates(recording_of(by_beat, steady), Role.OXYGEN) == [1, 0]


def test_both_are_found_in_a_real_export_beside_its_rate_and_transit_time(format_samples):
    recording = read_recording([Source.at(format_samples / "edf" / "nox_a1.edf")])
    oxygen, wave = (
        [recording.channels[one].label for one in candidates(recording, role)]
        for role in (Role.OXYGEN, Role.PULSE)
    )
    assert (oxygen[0], wave) == ("Saturation", ["Pulse Waveform"])
