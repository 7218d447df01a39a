"""The few numbers of a night that a comparison needs, so that thousands of nights fit in memory."""

import math
from dataclasses import dataclass, field

import numpy as np

from analysis.apnea.estimate import apnea_of
from analysis.beats.night_beats import beats_of
from analysis.brain_heart.courses import span_courses
from analysis.brain_heart.pair import Comparison
from analysis.brain_heart.settings import BANDS_HZ, DEFAULTS
from analysis.brain_heart.surrogates import surrogate_pairs
from analysis.breathing.source import breathing_note
from analysis.core.arrays import FloatArray
from analysis.core.errors import NoResultError
from analysis.coupling.night_coupling import selection_coupling
from analysis.coupling.night_series import night_series
from analysis.coupling.protocol import Rule, StagePeriod, protocol_periods
from analysis.coupling.settings import MAX_LAG, CouplingSettings, Series
from analysis.groups.measures import MEASURES, TESTED_LAGS, Topic
from analysis.model.derived import derived
from analysis.model.night import Night
from analysis.model.scoring import StageGroup
from analysis.model.selection import Selection
from analysis.synchronization.night_locking import locking_of
from analysis.variability.measures import variability_of

LAGS = np.arange(-MAX_LAG, MAX_LAG + 1)
STAGE_TOPICS = (Topic.COUPLING, Topic.VARIABILITY, Topic.LOCKING)
SIGN_UNKNOWN = "Breathing is derived from the ECG, so the sign of ΔT is arbitrary, and it joins no group."


@dataclass(frozen=True, eq=False)
class Trace:
    """ΔT at each of `LAGS`, with its calibrated band."""

    delta_t: FloatArray
    lower: FloatArray
    upper: FloatArray


@dataclass(frozen=True, eq=False)
class StageValues:
    start_s: float | None = None
    """Where the five minutes, or the first pooled epoch, begin. None if nothing stands for the stage."""
    duration_s: float = 0.0
    beats: int = 0
    trace: Trace | None = None
    values: dict[str, float] = field(default_factory=dict)
    """By the keys of `MEASURES`. A value that the stage lacks is absent, never NaN."""
    reasons: dict[Topic, str] = field(default_factory=dict)
    """Why values of a topic are absent."""


@dataclass(frozen=True)
class Likelihood:
    """S of an EEG band and HFnu, and S of one surrogate of each kind (Dumont 2004)."""

    own: float
    univariate: float
    multivariate: float


@dataclass(frozen=True, eq=False)
class NightValues:
    rule: Rule
    simulated: bool
    first: Series | None
    """What was set against the beat intervals: systolic pressure, breathing, or nothing."""
    sign_known: bool
    """False where `first` is breathing that was derived from the ECG."""
    stages: dict[StageGroup, StageValues]
    """All four."""
    values: dict[str, float]
    """The measures of the whole night, which are the apnea indices."""
    likelihoods: dict[str, Likelihood]
    """By band: all five, or none."""
    reasons: dict[Topic, str]

    def value(self, key: str, stage: StageGroup | None = None) -> float | None:
        return (self.stages[stage] if stage else self).values.get(key)

    def reason(self, topic: Topic, stage: StageGroup | None = None) -> str:
        return (self.stages[stage] if stage else self).reasons.get(topic, "")


@derived
def night_values(night: Night, rule: Rule = Rule.UNDISTURBED) -> NightValues:
    """Return what the night has, and reasons for the rest. Raises `NoResultError` only without beats."""
    beats_of(night)
    try:
        first = night_series(night, None, Series.INTERVAL).first
    except NoResultError:
        first = None
    sign_known = not (first is Series.BREATHING and breathing_note(night))
    try:
        periods = protocol_periods(night, rule)
    except NoResultError as error:
        periods = {group: StagePeriod(group, rule, None, str(error)) for group in StageGroup}
    stages = {group: _stage_values(night, period, sign_known) for group, period in periods.items()}
    indices, why_no_index = _apnea_indices(night)
    reasons, likelihoods = {Topic.APNEA: why_no_index}, {}
    try:
        likelihoods = _likelihoods(night)
    except NoResultError as error:
        reasons[Topic.BRAIN_HEART] = str(error)
    simulated = night.recording.simulated
    return NightValues(rule, simulated, first, sign_known, stages, indices, likelihoods, _given(reasons))


def _stage_values(night: Night, period: StagePeriod, sign_known: bool) -> StageValues:
    selection = period.selection
    if selection is None:
        return StageValues(reasons=dict.fromkeys(STAGE_TOPICS, period.reason))
    variability = variability_of(night, selection)
    values = {
        key: getattr(variability, key) for key, one in MEASURES.items() if one.topic is Topic.VARIABILITY
    }
    reasons, trace = {Topic.VARIABILITY: " ".join(variability.reasons)}, None
    try:
        first, trace = _trace(night, selection)
        if sign_known:
            values |= {key: trace.delta_t[MAX_LAG + lag] for lag, key in TESTED_LAGS[first].items()}
        else:
            reasons[Topic.COUPLING] = SIGN_UNKNOWN
    except NoResultError as error:
        reasons[Topic.COUPLING] = str(error)
    try:
        values |= _locking(night, selection)
    except NoResultError as error:
        reasons[Topic.LOCKING] = str(error)
    known = {key: float(value) for key, value in values.items() if math.isfinite(value)}
    start_s = selection.spans[0][0]
    return StageValues(start_s, selection.duration_s, variability.beats, trace, known, _given(reasons))


def _trace(night: Night, selection: Selection) -> tuple[Series, Trace]:
    frames = selection_coupling(night, selection, CouplingSettings())
    if not frames.usable[0]:
        raise NoResultError(frames.sentences[0])
    return frames.first, Trace(frames.delta_t[0], frames.lower[0], frames.upper[0])


def _locking(night: Night, selection: Selection) -> dict[str, float]:
    if breathing_note(night):
        raise NoResultError("Locking is compared only where a sensor measured the breathing.")
    share = locking_of(night).share(selection)
    return {
        "locked_percent": 100 * share.locked,
        "chance_percent": 100 * share.chance,
        "locked_excess_percent": 100 * (share.locked - share.chance),
    }


def _apnea_indices(night: Night) -> tuple[dict[str, float], str]:
    try:
        estimate = apnea_of(night)
    except NoResultError as error:
        return {}, str(error)
    indices = {
        "scored_ahi": estimate.scored_index,
        "estimated_ahi": estimate.index.per_hour if estimate.index else None,
    }
    return {key: float(index) for key, index in indices.items() if index is not None}, estimate.why_no_index


def _likelihoods(night: Night) -> dict[str, Likelihood]:
    """The group test needs one surrogate of each subject, so a night's own 38 for each band are spared."""
    courses, likelihoods = span_courses(night, DEFAULTS), {}
    # Seeded by the night: equal draws would make the subjects' surrogates err alike, and fake an effect.
    rng = np.random.default_rng([DEFAULTS.seed, *courses.values[-1].argsort(kind="stable").tolist()])
    for row, band in enumerate(BANDS_HZ):
        pair = courses.values[[row, -1]]
        states = Comparison(courses.embeddings[row], courses.embeddings[-1], courses.w1, len(courses.time_s))
        unrelated = surrogate_pairs(pair, 1, rng, multivariate=False)[0]
        linear = surrogate_pairs(pair, 1, rng, multivariate=True, normal_scores=DEFAULTS.normal_scores)[0]
        likelihoods[band] = Likelihood(*map(states.likelihood, (pair, unrelated, linear)))
    return likelihoods


def _given(reasons: dict[Topic, str]) -> dict[Topic, str]:
    return {topic: reason for topic, reason in reasons.items() if reason}
