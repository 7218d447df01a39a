"""A simulated cohort of the size of that in Suhrbier 2010, as beat tables with their scoring.

Each short night runs the loop of the demo night, without its waveforms:

    pressure[i] = breathing + noise − feedback × interval[i − 2]
    interval[i] = breathing + noise + baroreflex × pressure[i]

People differ, and so do a person's nights and stages, but by chance alone. The planted effect is that both
gains rise in deep sleep, in controls and under CPAP but not in untreated patients, whose AHI is high.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.core.arrays import FloatArray
from analysis.model.scoring import Stage
from analysis.model.selection import EPOCH_S

CONTROLS = "Controls"
PAPER_GROUPS = {CONTROLS: 10, "Normotensive OSA": 18, "Hypertensive OSA": 10}
"""The subjects in each group of Suhrbier 2010."""
DIAGNOSTIC, CPAP = "diagnostic", "CPAP"
STAGE_EPOCHS = 11
"""Just more than the paper's five minutes."""
DEEP_SLEEP_GAIN = 2.0

_STAGES = (Stage.W, Stage.N2, Stage.N3, Stage.REM)
# Interval (ms), systolic pressure (mmHg), baroreflex (ms/mmHg), feedback (mmHg/ms), the noise of the
# interval (ms) and of the pressure (mmHg), and the breathing rate (Hz).
_TYPICAL = np.array([950, 122, 3.0, 0.028, 16, 1.6, 0.25])
_SPREAD = np.array([0.09, 0.08, 0.2, 0.15, 0.15, 0.12, 0.12])
"""Between people, as the SD of the logarithm. Nights and stages each add a third of it."""
_GAINS = slice(2, 4)
_MOST_LOOP_GAIN = 0.8


@dataclass(frozen=True, eq=False)
class SimulatedNight:
    subject: str
    group: str
    condition: str
    scored_ahi: float
    """Drawn for the table. The beats show no apneas."""
    stage_epochs: int
    time_s: FloatArray
    systolic_mmhg: FloatArray
    """For each beat but the last."""

    @property
    def name(self) -> str:
        return f"{self.subject}-{self.condition.lower()}"


def simulated_nights(
    *,
    planted: bool = True,
    seed: int = 0,
    groups: Mapping[str, int] = PAPER_GROUPS,
    stage_epochs: int = STAGE_EPOCHS,
) -> Iterator[SimulatedNight]:
    """Give one night of each control, and two of each patient."""
    rng = np.random.default_rng(seed)
    people = [group for group, count in groups.items() for _ in range(count)]
    for number, group in enumerate(people, 1):
        person = _TYPICAL * rng.lognormal(0, _SPREAD)
        for condition in [DIAGNOSTIC] if group == CONTROLS else [DIAGNOSTIC, CPAP]:
            untreated = group != CONTROLS and condition == DIAGNOSTIC
            night = person * rng.lognormal(0, _SPREAD / 3)
            by_stage = night * rng.lognormal(0, _SPREAD / 3, (len(_STAGES), len(night)))
            if planted and not untreated:
                by_stage[_STAGES.index(Stage.N3), _GAINS] *= DEEP_SLEEP_GAIN
            ahi = round((35 if planted and untreated else 3) * rng.lognormal(0, 0.35), 1)
            beats = _beats(by_stage, stage_epochs * EPOCH_S, rng)
            yield SimulatedNight(f"sim{number:02}", group, condition, ahi, stage_epochs, *beats)


def write_cohort(
    folder: Path,
    *,
    planted: bool = True,
    seed: int = 0,
    groups: Mapping[str, int] = PAPER_GROUPS,
    stage_epochs: int = STAGE_EPOCHS,
) -> Path:
    """Write `<name>.beats.csv` and `<name>.scoring.csv` of each night, and return the cohort table's path."""
    folder.mkdir(parents=True, exist_ok=True)
    rows = ["recording,hypnogram,subject,group,condition,scored_ahi"]
    for night in simulated_nights(planted=planted, seed=seed, groups=groups, stage_epochs=stage_epochs):
        beats, scoring = f"{night.name}.beats.csv", f"{night.name}.scoring.csv"
        _write(folder / beats, _beat_lines(night))
        _write(folder / scoring, _scoring_lines(night))
        rows.append(f"{beats},{scoring},{night.subject},{night.group},{night.condition},{night.scored_ahi}")
    _write(folder / "cohort.csv", rows)
    return folder / "cohort.csv"


def _beats(by_stage: FloatArray, stage_s: float, rng: np.random.Generator) -> tuple[FloatArray, FloatArray]:
    """Return the times of the beats and their systolic pressures."""
    times_s, systolic_mmhg, swings_ms = [0.0], [], [0.0, 0.0]
    slow = 0.0
    for stage, settings in enumerate(by_stage.tolist(), 1):
        interval_ms, level_mmhg, baroreflex, feedback, noise_ms, noise_mmhg, breathing_hz = settings
        feedback = min(feedback, _MOST_LOOP_GAIN / baroreflex)
        count = round(2000 * stage_s / interval_ms)
        emptiness = np.sin(
            np.cumsum(2 * np.pi * breathing_hz * interval_ms / 1000 * rng.normal(1, 0.2, count))
        )
        for breath, *noise in np.column_stack([emptiness, rng.standard_normal((count, 3))]).tolist():
            if times_s[-1] >= stage * stage_s:
                break
            slow = 0.95 * slow + 0.3 * noise[0]
            swing_mmhg = 0.6 * breath + noise_mmhg * noise[1] - feedback * swings_ms[-2]
            swings_ms.append(10 * breath + noise_ms * noise[2] + baroreflex * swing_mmhg)
            systolic_mmhg.append(level_mmhg + 2.5 * slow + swing_mmhg)
            times_s.append(times_s[-1] + (interval_ms + 20 * slow + swings_ms[-1]) / 1000)
    return np.array(times_s), np.array(systolic_mmhg)


def _beat_lines(night: SimulatedNight) -> list[str]:
    columns = night.time_s[:-1], 1000 * np.diff(night.time_s), night.systolic_mmhg
    rows = (f"{time:.4f},{ms:.1f},{mmhg:.2f}" for time, ms, mmhg in np.column_stack(columns).tolist())
    return ["time_s,interval_ms,systolic_mmhg", *rows]


def _scoring_lines(night: SimulatedNight) -> list[str]:
    stages = [stage.name for stage in _STAGES for _ in range(night.stage_epochs)]
    return [
        "onset_s,duration_s,stage",
        *(f"{at * EPOCH_S:g},{EPOCH_S:g},{one}" for at, one in enumerate(stages)),
    ]


def _write(path: Path, lines: list[str]) -> None:
    # The readers know a simulated recording by this first line.
    path.write_text("\n".join(["# simulated by Hypnotrace", *lines, ""]), encoding="utf-8")
