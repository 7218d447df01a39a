"""Accuracy of the coupling traces: `python -m benchmarks.coupling [limits bands direct labels intervals]`."""

import sys

import numpy as np

from analysis.coupling import bands
from analysis.coupling.settings import Band
from analysis.coupling.traces import coupling_traces
from analysis.simulation.coupled_models import CoupledModel, typical_sleep
from analysis.simulation.independent_pairs import KINDS, independent_traces
from analysis.validation.intervals import coverage_and_false_differences
from benchmarks.coupling_labels import real_labels
from benchmarks.coupling_windows import other_peoples_pairs, real_windows
from benchmarks.data import real_data

MODELS = {
    "plain": CoupledModel(),
    "trend of 10 SD, wave of 5 SD over 100 beats": CoupledModel(trend=10, slow_wave=5),
    "trend of 10 SD, wave of 5 SD over 50 beats": CoupledModel(trend=10, slow_wave=5, slow_period=50),
    "SD grows fourfold": CoupledModel(sd_growth=4),
    "threshold model": CoupledModel(threshold=True),
    "lags +3 and −5": CoupledModel(forward_lag=3, backward_lag=5),
    "lags +12 and −1": CoupledModel(forward_lag=12, backward_lag=1),
    "coupling 0.4": CoupledModel(coupling=0.4),
    "measurement noise of 0.5 SD": CoupledModel(measurement_noise=0.5),
    "3,000 beats": CoupledModel(length=3000),
}


def limits() -> None:
    """Fit power laws to the 1% points of white noise, at lags up to ±3."""
    rng, lengths, points = np.random.default_rng(0), np.array([60, 100, 200, 300, 500, 1000, 2000, 4000]), []
    for beats in lengths:
        traces = independent_traces(rng, "white noise", 4000, beats=beats)
        near = slice(17, 24)
        excess = np.quantile([traces.t[:, near], traces.t_bar[:, near]], 0.99) - bands.WHITE_NOISE_T
        points.append((np.quantile(abs(traces.delta_t[:, near]), 0.99), excess))
    powers, log_factors = np.polyfit(np.log(lengths), np.log(points), 1)
    in_use = {"|ΔT|": bands.PUBLISHED_DELTA_T, "T − 88/576": bands.WHITE_NOISE_T_EXCESS}
    for (name, (factor, power)), fitted, log_factor in zip(in_use.items(), powers, log_factors, strict=True):
        print(f"{name}: simulated {np.exp(log_factor):.3f} N^{fitted:.4f}, in use {factor} N^{power}")


def error_rates() -> None:
    print("Share of runs with a flagged lag, 300 beats: published, calibrated ΔT, direct, calibrated T")
    cases = (("", 0.0, None), (", 10% masked", 0.1, None), (", ten pieces", 0.0, 30))
    for kind in KINDS:
        for name, masked, piece_beats in cases:
            traces = independent_traces(
                np.random.default_rng(0), kind, 4000, masked=masked, piece_beats=piece_beats
            )
            calibrated = traces.limits(Band.CALIBRATED)
            sides = traces.sides(calibrated)
            flags = (
                traces.sides(traces.limits(Band.PUBLISHED)),
                sides,
                traces.labels(calibrated, sides)[0],
                traces.t > calibrated.t_upper,
            )
            _print_shares(f"simulated {kind}{name}", *(flag.any(axis=1).mean() for flag in flags))
    windows = real_windows(real_data())
    own = [coupling_traces(window.systolic_mmhg, window.interval_ms) for window in windows]
    others = [coupling_traces(*pair) for pair in other_peoples_pairs(windows, 4000)]
    for name, found in (("pressure against another's intervals", others), ("against its own intervals", own)):
        by_lag = np.array([(one.significant_published, one.significant, one.direct) for one in found])
        _print_shares(f"{name} ({len(found)})", *by_lag.any(axis=2).mean(axis=0))
    delta_t, direct = np.mean([(one.delta_t, one.direct) for one in own], axis=0)
    for column in np.argsort(-direct)[:4]:
        print(f"lag {column - 20:+d}: mean ΔT {delta_t[column]:+.3f}, direct in {direct[column]:.0%}")


def direct_lags() -> None:
    print(
        "Of 500 simulated runs: direct lags exact, significant lags exact, true lags both significant; "
        "echoes among the other significant lags"
    )
    for name, model in MODELS.items():
        rng, true = np.random.default_rng(1), set(model.true_lags)
        found = [coupling_traces(*model.simulate(rng)) for _ in range(500)]
        lags = [(set(one.lags[one.direct]), set(one.lags[one.significant])) for one in found]
        exact = np.mean([(direct == true, both == true, both >= true) for direct, both in lags], axis=0)
        echoes = np.concatenate(
            [one.echo[one.significant & ~np.isin(one.lags, model.true_lags)] for one in found]
        )
        _print_shares(name, *exact, echoes.mean())


def intervals() -> None:
    print("Of 1,000 simulated runs: the interval holds the true ΔT at lag 0, at lag −2; two runs differ")
    rng = np.random.default_rng(1)
    for beats in (120, 300, 1500):
        length = 1000 * beats
        pairs = {
            "autoregressive model": CoupledModel(length=length).simulate(rng),
            "threshold model": CoupledModel(length=length, threshold=True).simulate(rng),
            "the paper's two lags": typical_sleep(rng, length),
            **{kind: tuple(make(rng, (2, length))) for kind, make in KINDS.items()},
        }
        for name, (first, second) in pairs.items():
            coverage, differing = coverage_and_false_differences(first, second, beats)
            _print_shares(f"{name}, {beats} beats", *coverage, differing)


def _print_shares(name: str, *shares: float) -> None:
    print(f"  {name:58}", *(f"{share:7.1%}" for share in shares))


if __name__ == "__main__":
    parts = {
        "limits": limits,
        "bands": error_rates,
        "direct": direct_lags,
        "labels": real_labels,
        "intervals": intervals,
    }
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(f"Choose among {', '.join(parts)}, or give no name to run them all.")
    for part in sys.argv[1:] or parts:
        parts[part]()
