"""How soon the playground, Measures and Events answer in Chromium: `python -m benchmarks.measures_speed`."""

from typing import Any

import numpy as np

from benchmarks.browser import dashboard
from benchmarks.data import full_night
from tests.browser.driving import open_study, open_view, settle

# The action is a script, so that the time holds no round trip to the browser's driver.
TIME_TO_NEW_FIGURE = """async ([host, action]) => {
    const drawn = () => document.querySelector(`${host} .js-plotly-plot`)?._fullData;
    const values = () => String(drawn()?.map((trace) => trace.z ?? trace.y));
    const before = values(), start = performance.now();
    new Function(action)();
    while (!drawn()?.length || values() === before) await new Promise((resolve) => setTimeout(resolve, 2));
    return await painted() - start;
}"""


def _time_ms(page: Any, host: str, action: str) -> float:
    time_ms = float(page.evaluate(TIME_TO_NEW_FIGURE, [host, action]))
    settle(page)
    return time_ms


def _click(control: str, label: str) -> str:
    return f"[...document.querySelectorAll('#{control} label')].find(l => l.innerText === '{label}').click()"


def playground_ms(page: Any, length: int) -> list[float]:
    dash = "window.dash_clientside"
    page.evaluate(f"{dash}.set_props('playground-length', {{value: {length}}})")
    settle(page)
    moves = (f"{dash}.set_props('playground-coupling', {{value: {step / 20}}})" for step in range(5, 15))
    return [_time_ms(page, "#playground-graph", move) for move in moves]


def views_ms(page: Any) -> dict[str, list[float]]:
    """Open each view, and change what it shows. Only an opening finds its result in the cache."""
    times_ms: dict[str, list[float]] = {}
    for title in ("Around events", "Other measures"):
        for _ in range(5):
            open_view(page, "Coupling")
            settle(page)
            opened_ms = _time_ms(page, "#view-body", _click("view", title))
            times_ms.setdefault(f"Opening {title}", []).append(opened_ms)
    for name, length_s in (("5 min", 300), ("7 h", 7 * 3600)):
        spans = ([[start_s, start_s + length_s]] for start_s in range(600, 3600, 600))
        picks = (f"scripts.study.pick({span}); scripts.study.commit()" for span in spans)
        times_ms[f"Measures, a new selection of {name}"] = [
            _time_ms(page, "#view-body", pick) for pick in picks
        ]
    _time_ms(page, "#view-body", _click("view", "Around events"))
    choices = (_click("events-anchor", label) for label in ("Hypopnea end", "Arousal", "Stage change"))
    return times_ms | {"Events, another kind": [_time_ms(page, "#view-body", choice) for choice in choices]}


def measure() -> dict[str, list[float]]:
    with dashboard() as (server, page):
        open_study(page, server.upload(full_night()))
        page.wait_for_function("() => window.Plotly")
        times_ms = views_ms(page)
        page.get_by_role("link", name="Methods").click()
        page.wait_for_selector("#playground-graph .bars")
        return times_ms | {f"Playground, {beats} beats": playground_ms(page, beats) for beats in (300, 2000)}


if __name__ == "__main__":
    print(f"{'From the input to the painted figure, ms':42}{'median':>8}{'slowest':>9}")
    for name, found_ms in measure().items():
        print(f"{name:42}{np.median(found_ms):8.0f}{max(found_ms):9.0f}")
