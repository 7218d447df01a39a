import numpy as np
import pytest

from analysis.model.recording import Source
from analysis.model.scoring import Stage
from analysis.readers.recordings import read_recording


def test_a_night_loses_the_chosen_channels_and_the_end_of_its_pressure(simulated, tmp_path):
    path = simulated.write(tmp_path / "night.edf", without=["Airflow", "SpO2", "Pleth"], ends_s={"ABP": 600})
    recording, whole = (read_recording([Source.at(each)]) for each in (path, simulated.original()))
    assert [channel.label for channel in recording.channels] == ["EEG C4-M1", "ECG", "ABP", "Thorax"]
    assert recording.simulated
    assert recording.scoring.events == whole.scoring.events
    pressure = recording.channels[2]
    np.testing.assert_array_equal(pressure.read(0, 599).samples, whole.channels[2].read(0, 599).samples)
    assert np.ptp(pressure.read(600, 1800).samples) == 0
    with pytest.raises(ValueError, match="Snore"):
        simulated.write(path, without=["Snore"])


def test_the_excerpt_follows_its_plan_and_passes_for_a_patients(excerpt):
    recording = read_recording([Source.at(excerpt)])
    assert not recording.simulated
    assert recording.duration_s == 1787
    assert np.count_nonzero(recording.scoring.hypnogram.stages == Stage.REM) == 31
