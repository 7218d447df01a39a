from dataclasses import replace

import numpy as np
import pytest

from analysis.core.errors import UnusableFileError
from analysis.model.leads import channel_of
from analysis.model.recording import Source
from analysis.model.roles import Role
from analysis.opening.channel_roles import choose_roles
from analysis.opening.inspection import inspect_file
from analysis.opening.night import roles_by_label
from analysis.readers.recordings import read_recording
from tests.analysis.opening.test_channel_roles import breath, channel, noise, pulse, recording_of
from tests.prerequisites import real


def spikes(times_s):
    return np.exp(-(((times_s % 0.9 - 0.45) / 0.012) ** 2))


def chosen(role, *channels):
    recording = recording_of(*channels)
    roles, warnings = choose_roles(recording, {})
    label = None if roles[role] is None else channel_of(recording, roles[role]).label
    return label, " ".join(warning.cause for warning in warnings)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("C3;C4;A1;A2", "C4-A1"),
        ("C3;M2;O1", "C3-M2"),
        ("EEG C4-REF;EEG A1-REF;EEG Fpz-Cz", "EEG C4-REF-EEG A1-REF"),
        ("C4-Cz;M1-Fpz", "C4-Cz"),
        ("C4;M1;C4-M1", "C4-M1"),
        ("C4-M1;M2;C3", "C4-M1"),
        ("EEG(sec);EEG", "EEG"),
        ("EEG2;EEG", "EEG"),
        ("EKG;EOG-L;EEG1;EEG2;EEG3", "EEG3"),
        ("EEG1;EEG2;EEG3", "EEG1"),
    ],
)
def test_the_eeg_is_the_central_lead_against_the_opposite_mastoid(labels, expected):
    channels = (
        channel(one, shape=lambda t, at=at: breath(t + at / 3)) for at, one in enumerate(labels.split(";"))
    )
    label, said = chosen(Role.EEG, *channels)
    assert label == expected
    assert ("is derived as" in said) == (expected not in labels.split(";"))


@pytest.mark.parametrize("labels", ["ECG L;ECG R", "ECG1;ECG2", "ECG LA;ECG RA", "LL;RA", "EKG_L;EKG_R"])
def test_two_electrodes_that_share_their_noise_give_one_ecg_lead(labels):
    first, second = labels.split(";")
    electrodes = channel(first, shape=lambda t: noise(t) + spikes(t)), channel(second, shape=noise)
    label, said = chosen(Role.ECG, *electrodes)
    assert label == f"{first}-{second}"
    assert f'"{first}" minus "{second}"' in said


def test_two_good_leads_are_not_subtracted():
    leads = channel("ECG1", shape=spikes), channel("ECG2", shape=lambda t: -spikes(t))
    assert chosen(Role.ECG, *leads) == ("ECG1", "")


@pytest.mark.parametrize("label", ["MCL1", "aVF", "V", "II", "CM5", "SNUADC/ECG_II", "Lead II"])
def test_the_leads_of_monitors_are_known(label):
    assert chosen(Role.ECG, channel(label)) == (label, "")


def test_an_unnamed_ecg_and_belt_are_told_by_their_waveforms():
    shapes = {"X1": noise, "X2": pulse, "X3": spikes, "X7": breath}
    channels = [channel(label, shape=shape) for label, shape in shapes.items()]
    assert chosen(Role.BREATHING, *channels)[0] == "X7"
    label, said = chosen(Role.ECG, *channels)
    assert label == "X3"
    assert '"X3" was taken as ECG by its waveform' in said


@pytest.mark.parametrize("label", ["Chin", "EOG(L)", "C4-M1", "Leg/L", "M1"])
def test_the_heart_in_another_sensor_is_not_taken_for_an_ecg(label):
    assert chosen(Role.ECG, channel(label, shape=spikes))[0] is None


def test_a_difference_is_in_the_unit_of_the_first_and_at_the_faster_rate():
    recording = recording_of(channel("A", "mV", 50, lambda t: 3 * breath(t)), channel("B", "uV", 200))
    difference = channel_of(recording, (0, 1))
    signal = difference.read(10, 20)
    assert (difference.label, difference.unit, difference.rate_hz) == ("A-B", "mV", 200)
    np.testing.assert_allclose(signal.samples, 2.999 * breath(signal.times_s), atol=1e-3)


def test_a_user_names_a_difference_with_a_hyphen_unless_a_channel_has_that_label():
    recording = recording_of(*map(channel, ["C4-Ref", "M1-Ref", "C3", "M2", "C3-M2"]), channel("BP", "mmHg"))
    named = {Role.EEG: "c4-ref - M1-Ref", Role.ECG: "C3-M2", Role.BREATHING: "M2-C3"}
    assert roles_by_label(recording, named) == {Role.EEG: (0, 1), Role.ECG: 4, Role.BREATHING: (3, 2)}
    for label, cause in {"C3-BP": "one is in uV and the other in mmHg", "C3-C3": "minus itself"}.items():
        with pytest.raises(UnusableFileError, match=cause):
            choose_roles(recording, roles_by_label(recording, {Role.EEG: label}))


@pytest.mark.parametrize(
    ("file", "ecg", "eeg"),
    [
        ("referential.edf", "ECG L-ECG R", "C3-A2"),
        ("lead_mcl1.edf", "MCL1", None),
        ("unnamed_ecg.edf", "X2", "C4-A1"),
        ("second_eeg.edf", "ECG", "EEG"),
    ],
)
def test_the_montages_of_public_cohorts_give_their_leads(real_data, file, ecg, eeg):
    roles = inspect_file(real(real_data / "reported") / file)["roles"]
    assert (roles["ecg"], roles["eeg"]) == (ecg, eeg)


def test_a_real_recording_without_its_labels_gives_its_ecg_and_breathing(real_data):
    recording = read_recording([Source.at(real_data / "psg" / "slp01a_03840.edf")])
    labels = [one.label for one in recording.channels]
    unnamed = tuple(replace(one, label=f"X{at}") for at, one in enumerate(recording.channels))
    roles, _ = choose_roles(replace(recording, channels=unnamed), {})
    assert (labels[roles[Role.ECG]], labels[roles[Role.BREATHING]][:4]) == ("ECG", "Resp")
