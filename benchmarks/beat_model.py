"""Prints the time of the ACE fit beside the `ace` package's, and how soon a slider's simulation shows."""

import contextlib
import io
import time
from collections.abc import Callable

import numpy as np
from ace.ace import ACESolver

from analysis.simulation.known_rhythms import ace_example
from analysis.synchronization.ace import maximal_correlation
from benchmarks.browser import dashboard
from tests.browser.driving import open_study, open_view, settle

MOVES = 7
# From the key that moves a slider until all three figures are drawn again.
_TIME_A_MOVE = """() => {
    const body = document.getElementById("breathing-body");
    const drawn = () => [...body.querySelectorAll(".scatterlayer")].filter((layer) => layer.firstChild);
    const dots = () => drawn()[1]?.innerHTML;
    const before = dots();
    window.moved = new Promise((resolve) => addEventListener("keydown", () => {
        const start = performance.now();
        const look = () => drawn().length === 3 && dots() !== before
            ? resolve(performance.now() - start) : requestAnimationFrame(look);
        look();
    }, { once: true, capture: true }));
}"""


def seconds_of(work: Callable[[], object], repeats: int) -> float:
    times_s = []
    for _ in range(repeats):
        start_s = time.perf_counter()
        work()
        times_s.append(time.perf_counter() - start_s)
    return min(times_s)


def print_fit() -> None:
    x, y, truth = ace_example(np.random.default_rng(0))
    ours = maximal_correlation(x, y).correlation
    peer = ACESolver()
    peer.specify_data_set(list(x.T), y)
    with contextlib.redirect_stdout(io.StringIO()):
        peer_s = seconds_of(peer.solve, 1)
    theirs = np.corrcoef(peer.y_transform, np.sum(peer.x_transforms, axis=0))[0, 1]
    our_s = seconds_of(lambda: maximal_correlation(x, y), 5)
    print(f"| Fit of {len(y)} points | Correlation (truth {truth:.3f}) | Time, ms |\n| --- | --- | --- |")
    print(f"| Hypnotrace | {ours:.3f} | {1000 * our_s:.1f} |\n| ace | {theirs:.3f} | {1000 * peer_s:.0f} |")
    print(f"\nHypnotrace is {peer_s / our_s:.0f} times as fast.\n")


def print_sliders() -> None:
    with dashboard() as (server, page):
        open_study(page, f"{server.url}/demo")
        open_view(page, "Breathing")
        page.locator("#breathing-part label", has_text="Simulation").click()
        page.wait_for_selector(".simulation-part .heatmaplayer image")
        print("| Slider | Median, ms | Slowest, ms |\n| --- | --- | --- |")
        for name in ("variation", "coupling", "noise"):
            times_ms = []
            for _ in range(MOVES):
                settle(page)
                page.evaluate(_TIME_A_MOVE)
                page.locator(f"#simulation-{name} [role=slider]").press("ArrowRight")
                times_ms.append(page.evaluate("window.moved"))
            print(f"| {name} | {np.median(times_ms):.0f} | {max(times_ms):.0f} |")


if __name__ == "__main__":
    print_fit()
    print_sliders()
