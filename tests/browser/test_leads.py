"""Electrodes that are stored against a common reference."""

import edfio
import numpy as np
from playwright.sync_api import expect

from tests.browser.driving import choose


def test_two_electrodes_become_a_lead_and_any_other_difference_can_be_chosen(page, server, excerpt, tmp_path):
    ecg = edfio.read_edf(excerpt).get_signal("ECG")
    rate_hz, beats = ecg.sampling_frequency, ecg.get_data_slice(0, 400)
    common = np.random.default_rng(0).normal(0, 4 * beats.std(), len(beats))
    electrodes = {"ECG L": common + beats, "ECG R": common, "X1": common - beats}
    signals = [
        edfio.EdfSignal(row, rate_hz, label=name, physical_dimension="mV") for name, row in electrodes.items()
    ]
    edfio.Edf(signals).write(path := tmp_path / "electrodes.edf")
    page.goto(server.upload(path))
    chosen = page.locator("#channels-summary")
    expect(chosen).to_contain_text("ECG L-ECG R")
    chosen.click()
    row = page.locator(".role-row").first
    choose(page, row.get_by_role("group", name="minus").locator(".select"), f"X1 · mV · {rate_hz:g} Hz")
    expect(chosen).to_contain_text("ECG L-X1")
    row.locator(".candidate", has_text="ECG L-ECG R").click()
    expect(chosen).to_contain_text("ECG L-ECG R")
