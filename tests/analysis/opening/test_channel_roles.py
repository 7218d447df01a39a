import numpy as np
import pytest

from analysis.core.errors import UnusableFileError
from analysis.model.leads import channel_of
from analysis.model.recording import Channel, Recording, Signal, Source
from analysis.model.roles import Role
from analysis.model.units import in_mmhg
from analysis.opening.channel_roles import candidates, choose_roles
from analysis.readers.recordings import read_recording


def pulse(times_s):
    return 80 + 40 * np.sin(np.pi * 1.1 * times_s) ** 8


def breath(times_s):
    return np.sin(2 * np.pi * 0.25 * times_s)


def noise(times_s):
    return np.random.default_rng(0).normal(size=len(times_s))


def channel(label, unit="uV", rate_hz=200, shape=breath):
    def read(start_s, end_s):
        return Signal(shape(np.arange(start_s, end_s, 1 / rate_hz)).astype(np.float32), rate_hz, start_s)

    return Channel(label, unit, rate_hz, read)


def recording_of(*channels):
    return Recording("night.edf", 600, channels)


LABELS = {
    Role.ECG: "ECG;ekg;ECG II;ECG1-ECG2;ECG2;ECG C1;EEG EKG-Ref;ECGII;MLII",
    Role.BREATHING: "Airflow;Flow;Nasal Pressure;Pressure Flow;Flow Th;Flow Patient;Resp oro-nasal;RIP Flow;"
    "Thorax;Chest;THOR RES;RIP.Thrx;ABDO RES;PSG_ABD;Resp (abdominal);RIP Sum;CPAP Flow;Atemfluss",
    Role.EEG: "C4-M1;C3:A2;C4A1;EEG Fpz-Cz;EEG (C4-A1);EEG;EEG(sec);PSG_C3;O2;EEG2",
    None: "ECG Impédance;Heart Rate;H.R.;Pulse;RR-Intervall;Flow Limitation;Resp Rate;Snoring;Pressure Snore;"
    "mFlow;Inductance Thora;RIP-Phase;C3-M2 (Imp);E1-M2;LOC;ROC-A1;M1;M1M2;SpO2;SaO2;Pleth;EMG Chin;Leg",
}


@pytest.mark.parametrize("role", LABELS)
def test_a_label_leads_to_its_role_and_to_no_other(role):
    for label in LABELS[role].split(";"):
        roles = [one for one in Role if candidates(recording_of(channel(label)), one)]
        assert roles == ([role] if role else []), label


@pytest.mark.parametrize("label", ["BP", "reBAP", "fiAP", "ABP", "ART", "Finapres", "Blutdruck", "DC 3"])
def test_a_pulse_in_mmhg_is_arterial_pressure(label):
    assert candidates(recording_of(channel(label, "mm Hg", shape=pulse)), Role.PRESSURE) == [0]


@pytest.mark.parametrize(
    "label", ["Nasal Pressure", "Mask Pressure", "CPAP", "PAirway", "Systol. PTT", "reSYS", "Hgt", "Arm"]
)
def test_no_values_make_arterial_pressure_of_what_is_labelled_otherwise(label):
    assert candidates(recording_of(channel(label, "mmHg", shape=pulse)), Role.PRESSURE) == []


@pytest.mark.parametrize(
    ("role", "unfit", "reason"),
    [
        (Role.PRESSURE, channel("BP", "cmH2O", shape=pulse), "is in cmH2O"),
        (Role.PRESSURE, channel("BP", "V", shape=lambda t: pulse(t) / 100), "is in V"),
        (Role.PRESSURE, channel("BP", "mmHg", 1, pulse), "at 1 Hz"),
        (Role.PRESSURE, channel("BP", "mmHg", shape=lambda t: pulse(t) - 75), "no arterial pulse"),
        (Role.PRESSURE, channel("BP", "mmHg", shape=lambda t: 90 + 10 * breath(t)), "no arterial pulse"),
        (Role.ECG, channel("ECG", "Ohm"), "is in Ohm"),
        (Role.ECG, channel("ECG", "mV", 1), "at 1 Hz"),
    ],
)
def test_an_unfit_channel_is_passed_over_unless_chosen_and_the_reason_is_given(role, unfit, reason):
    for overruled, position in [({}, None), ({role: 0}, 0)]:
        roles, warnings = choose_roles(recording_of(unfit), overruled)
        assert roles[role] == position
        assert reason in warnings[0].cause


def test_a_cuff_that_was_worn_for_part_of_the_night_counts():
    worn_early = channel("BP", "mmHg", shape=lambda t: np.where(t < 40, pulse(t), 0))
    assert candidates(recording_of(worn_early), Role.PRESSURE) == [0]


def test_a_belt_is_preferred_to_airflow_unless_its_breaths_are_less_clear():
    flow, belt, loose_belt = channel("Airflow"), channel("Thorax"), channel("Abdomen", shape=noise)
    assert candidates(recording_of(loose_belt, flow, belt), Role.BREATHING) == [2, 1, 0]


def test_the_first_ecg_lead_that_is_connected_comes_first():
    leads = channel("ECG I", shape=np.zeros_like), channel("ECG II"), channel("ECG III")
    assert candidates(recording_of(*leads), Role.ECG) == [1, 2, 0]


def test_a_channel_that_the_user_gave_one_role_is_not_taken_for_another():
    roles, _ = choose_roles(recording_of(channel("C4-M1"), channel("C3")), {Role.ECG: 0})
    assert (roles[Role.ECG], roles[Role.EEG]) == (0, 1)


@pytest.mark.parametrize("position", [-1, 1])
def test_a_position_that_does_not_exist_is_refused(position):
    with pytest.raises(UnusableFileError, match=r"^night\.edf has no channel"):
        choose_roles(recording_of(channel("ECG")), {Role.ECG: position})


def test_the_right_channels_are_found_among_the_88_of_a_real_export(format_samples):
    recording = read_recording([Source.at(format_samples / "edf" / "nox_a1.edf")])
    labels = {
        role: [channel_of(recording, one).label for one in candidates(recording, role)] for role in Role
    }
    assert (labels[Role.ECG], labels[Role.PRESSURE], labels[Role.EEG][0]) == (["ECG"], [], "C4-M1")
    assert labels[Role.BREATHING][0] in ("Abdomen", "Chest", "RIP Sum")


def test_pressure_in_volts_is_offered_once_it_has_a_scale():
    in_volts = channel("DC 3", "mV", shape=lambda times_s: 10 * pulse(times_s))
    recording = recording_of(channel("ECG", "mV", shape=lambda times_s: 10 * pulse(times_s)), in_volts)
    assert candidates(recording, Role.PRESSURE) == []
    assert candidates(recording, Role.PRESSURE, mmhg_per_volt=100) == [1]
    assert in_mmhg(in_volts, 100).read(0, 10).samples.min() == pytest.approx(80)


def test_the_lead_with_the_cleanest_beats_comes_first():
    def spikes(times_s):
        return np.exp(-(((times_s % 0.9 - 0.45) / 0.012) ** 2))

    recording = recording_of(channel("ECG1", shape=noise), channel("ECG2", shape=spikes))
    assert candidates(recording, Role.ECG) == [1, 0, (0, 1)]
