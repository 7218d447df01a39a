"""The Signals view, and the corrections that are made in it."""

import edfio
from playwright.sync_api import expect

from tests.browser.driving import bars, open_study, open_view, settle, summary, wait_for_bars
from tests.server import Server

LOADED = "() => scripts.signals.review && scripts.signals.excerpt?.range === scripts.signals.range"


def status(page):
    return page.locator("#signals-status")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
        page.wait_for_function(LOADED)


def open_signals(page):
    open_view(page, "Signals")
    page.wait_for_selector("#signals-plot [data-lane]")


def current_bars(page):
    open_view(page, "Coupling")
    settle(page)
    wait_for_bars(page)
    return bars(page)


def place_of(page, time_s):
    box = page.locator("#signals-plot").bounding_box()
    start_s, end_s = page.evaluate("scripts.signals.range")
    return box["x"] + box["width"] * (time_s - start_s) / (end_s - start_s), box["y"] + box["height"] / 4


def picked_s(page):
    return page.evaluate("scripts.signals.beatS")


def test_the_bars_follow_a_removed_beat_and_its_undoing_and_a_correction_outlives_a_restart(
    page, excerpt, tmp_path
):
    with Server(tmp_path / "data") as server:
        address = server.upload(excerpt)
        open_study(page, address)
        before = bars(page)
        open_signals(page)
        press(page, "i", "i", "i", "i", "i", ".", "Shift+Digit1")
        expect(status(page)).to_contain_text("Set to N1")
        press(page, "Control+z", "Shift+R")
        expect(status(page)).to_contain_text("Set to REM")
        expect(summary(page)).to_contain_text("+ REM")
        press(page, "Delete")
        expect(status(page)).to_contain_text("Beat removed")
        assert current_bars(page) != before

        open_signals(page)
        page.get_by_role("button", name="Undo").click()
        expect(status(page)).to_contain_text("Undone: Beat removed")
        assert current_bars(page) == before

        page.goto("about:blank")
        server.restart()
        open_study(page, address)
        expect(summary(page)).to_contain_text("+ REM")
        expect(page.locator("#timeline-overlay")).to_contain_text("Set to REM")
        open_signals(page)
        expect(page.locator("#signals-plot")).to_contain_text("REM, corrected")
        press(page, "Control+y")
        expect(page.locator("#signals-count")).to_have_text("2 corrections")
        settle(page)
        page.goto("about:blank")


def test_the_pointer_moves_and_adds_beats_and_excludes_a_stretch(page, server, excerpt):
    open_study(page, server.upload(excerpt))
    open_signals(page)
    page.locator(".signals-lanes > summary").click()
    page.get_by_role("button", name="Beats", exact=True).click()
    page.keyboard.press("Escape")
    expect(page.locator("#signals-plot [data-lane]")).to_have_count(5)
    press(page, "i", "i", "i", "i", "i", ".")
    beat_s = picked_s(page)

    page.mouse.move(*place_of(page, beat_s))
    page.mouse.down()
    page.mouse.move(*place_of(page, beat_s - 0.35), steps=3)
    page.mouse.up()
    expect(status(page)).to_contain_text("ms earlier")
    page.mouse.click(*place_of(page, beat_s - 2))
    press(page, "n")
    expect(status(page)).to_contain_text("Interval masked: premature")
    press(page, "Delete")
    expect(page.locator("#signals-count")).to_have_text("2 corrections")
    page.mouse.dblclick(*place_of(page, beat_s + 0.03))
    expect(status(page)).to_contain_text("Beat added")
    assert abs(picked_s(page) - beat_s) < 0.002

    page.keyboard.down("Shift")
    page.mouse.click(*place_of(page, beat_s + 3))
    page.keyboard.up("Shift")
    page.get_by_role("button", name="Exclude", exact=True).click()
    expect(page.locator("#timeline-overlay")).to_contain_text("Excluded")
    press(page, ",")
    expect(status(page)).to_contain_text("Masked: excluded by the user")


def test_an_unusable_ecg_is_shown_and_the_pulse_takes_its_place(page, server, excerpt, tmp_path):
    ecg, pressure = map(edfio.read_edf(excerpt, lazy_load_data=False).get_signal, ("ECG", "ABP"))
    ecg.digital[len(ecg.digital) // 4 :] = 0
    edfio.Edf([ecg, pressure]).write(loose := tmp_path / "loose.edf")
    open_study(page, server.upload(loose))
    open_signals(page)
    expect(status(page)).to_contain_text("The pulse wave is good")
    page.get_by_role("button", name="Take beats from the pulse").click()
    expect(page.locator("#channels-summary")).to_contain_text("ECGnone")
    expect(page.locator("#study-heading")).to_contain_text("come from the pressure pulse")
    expect(page.locator("#signals-plot [data-lane=pressure]")).to_be_attached()
    expect(page.locator("[data-lane=ecg]")).to_have_count(0)
