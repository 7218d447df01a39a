"""The time from a click to each view's painted content, on an 8 h night: `python -m benchmarks.views`."""

import statistics
from typing import Any

from benchmarks.browser import dashboard
from benchmarks.data import full_night
from tests.browser.driving import open_study

REPEATS = 5
FIRST_LOOK_MS = 3000
"""A reader's time with the first screen, in which the server computes the other views."""

# The content counts as painted in the frame after its last change, or after the last data that it fetched.
TIME_A_CLICK = """async (control, watched) => {
    const QUIET_MS = 700;
    const host = document.querySelector(watched);
    let [last, unpainted] = [null, 0];
    const stamp = async () => {
        unpainted++;
        last = await painted();
        unpainted--;
    };
    // Dash marks a figure while it checks its size, which nobody sees.
    const seen = (one) => one.attributeName !== "class" || !one.target.matches(".js-plotly-plot");
    const changes = new MutationObserver((records) => records.some(seen) && stamp());
    changes.observe(host, { subtree: true, childList: true, attributes: true, characterData: true });
    const fetches = new PerformanceObserver((list) => {
        // With one column, the Signals view only warms up the server, and drops the answer.
        if (list.getEntries().some(({ name }) => !/_dash-update-component|&columns=1$/.test(name))) stamp();
    });
    fetches.observe({ type: "resource" });
    const busy = () => window.store.getState().isLoading || host.querySelector(".view-slot:empty") ||
        [...host.querySelectorAll("progress")].some((one) => one.checkVisibility()) ||
        [...host.querySelectorAll(".graph")].some((one) => one.offsetWidth && !one.querySelector("svg"));
    const start = performance.now();
    control.click();
    while (last === null || unpainted || busy() || performance.now() - last < QUIET_MS) {
        if (performance.now() - start > 120_000) throw new Error(`${control.textContent} never settled.`);
        await new Promise((resolve) => setTimeout(resolve, 100));
    }
    changes.disconnect();
    fetches.disconnect();
    return last - start;
}"""


def rounds_ms(page: Any, switch: str, watched: str) -> dict[str, list[float]]:
    """Go through a switch's choices again and again. The first is on at the start, so it comes last."""
    first, *others = page.locator(f"{switch} label").all()
    times_ms: dict[str, list[float]] = {}
    for _ in range(1 + REPEATS):
        for label in [*others, first]:
            times_ms.setdefault(label.text_content(), []).append(label.evaluate(TIME_A_CLICK, watched))
    return times_ms


def measure() -> dict[str, list[float]]:
    with dashboard() as (server, page):
        open_study(page, server.upload(full_night()))
        page.wait_for_function("() => window.Plotly")
        page.wait_for_timeout(FIRST_LOOK_MS)
        return rounds_ms(page, "#view", "#view-body")


if __name__ == "__main__":
    print(f"{'':14}{'First click':>14}{f'Median of {REPEATS} more':>20}")
    for name, (first_ms, *later_ms) in measure().items():
        print(f"{name:14}{first_ms:11.0f} ms{statistics.median(later_ms):17.0f} ms")
