"""How the measures get their values from the methods.

The other methods are reached through their packages, which load on first use, so that the table of
variability does not wait for them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from analysis import apnea, breathing, coupling, synchronization
from analysis.beats.rhythm import HeartRhythm, heart_rhythm_of
from analysis.core.errors import NoResultError, required
from analysis.coupling.settings import Series
from analysis.measures.entry import Basis
from analysis.model.roles import Role
from analysis.variability.measures import Variability, variability_of


def variability(basis: Basis) -> Variability:
    return basis.shared(_variability)


def _variability(basis: Basis) -> Variability:
    result = variability_of(basis.night, basis.selection, basis.settings.spectral)
    basis.notes.extend(result.reasons)
    return result


def delta_t(first: Series, lag: int) -> Callable[[Basis], float | None]:
    """A night has values only for the series of its bars, and for that of `coupling.csv`."""

    def value(basis: Basis) -> float | None:
        frames = _traces_with(first, basis)
        return float(frames.delta_t[0, basis.settings.coupling.max_lag + lag]) if frames else None

    return value


def tallest_breathing_bar(basis: Basis) -> float | None:
    frames = _traces_with(Series.BREATHING, basis)
    return float(np.nanmax(np.abs(frames.delta_t))) if frames else None


def _traces_with(first: Series, basis: Basis) -> coupling.Frames | None:
    frames = basis.shared(_signed_traces)
    if (
        first is Series.BREATHING
        and frames.first is Series.ARRIVAL
        and Role.BREATHING in basis.night.channels
    ):
        return basis.shared(_breathing_traces)
    return frames if frames.first is first else None


def _breathing_traces(basis: Basis) -> coupling.Frames:
    settings = replace(basis.settings.coupling, first=Series.BREATHING)
    return required(coupling.selection_coupling(basis.night, basis.selection, settings).outcome)


def _signed_traces(basis: Basis) -> coupling.Frames:
    frames = required(
        coupling.selection_coupling(basis.night, basis.selection, basis.settings.coupling).outcome
    )
    if doubt := coupling.SERIES[frames.first].sign_doubt(basis.night):
        name = frames.first.in_words.capitalize()
        raise NoResultError(f"{name} is {doubt}, so the sign of ΔT is arbitrary, and it joins no group.")
    return frames


def locking(basis: Basis) -> synchronization.Share:
    return basis.shared(_locking)


def _locking(basis: Basis) -> synchronization.Share:
    if breathing.breathing_note(basis.night):
        raise NoResultError("Locking is compared only where a sensor measured the breathing.")
    return synchronization.locking_of(basis.night).share(basis.selection)


def scored_apnea_index(basis: Basis) -> float | None:
    scored = apnea.scored_breathing(basis.night)
    if scored and scored.marked_share is not None:
        raise NoResultError("The scoring marks whole epochs, which give no count of events per hour.")
    return scored.per_hour if scored else None


def marked_epochs_percent(basis: Basis) -> float | None:
    scored = apnea.scored_breathing(basis.night)
    return None if scored is None or scored.marked_share is None else 100 * scored.marked_share


def heart_rhythm(basis: Basis) -> HeartRhythm:
    return heart_rhythm_of(basis.night)


def estimated_apnea_index(basis: Basis) -> float:
    return required(basis.shared(_apnea).outcome).per_hour


def _apnea(basis: Basis) -> apnea.ApneaEstimate:
    return apnea.apnea_of(basis.night)
