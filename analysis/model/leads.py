"""A lead is a channel of the recording, or the difference of two."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.core.errors import UnusableFileError
from analysis.model.recording import Channel, Recording, Signal
from analysis.model.units import unit_factor

Lead = int | tuple[int, int]
"""Positions in the recording, since labels can repeat. Of two, the second is subtracted from the first."""


@dataclass(frozen=True, eq=False)
class DerivedChannel(Channel):
    first: Channel
    second: Channel


def positions_of(lead: Lead) -> tuple[int, ...]:
    return (lead,) if isinstance(lead, int) else lead


def channel_of(recording: Recording, lead: Lead) -> Channel:
    if isinstance(lead, int):
        return recording.channels[lead]
    first, second = (recording.channels[position] for position in lead)
    if why := why_no_difference(first, second):
        raise UnusableFileError(
            f'{recording.name} has no difference of "{first.label}" and "{second.label}": {why}. '
            "Choose two electrodes of one kind."
        )
    return _difference(first, second)


def why_no_difference(first: Channel, second: Channel) -> str | None:
    if first is second:
        return "a channel minus itself is flat"
    if first.unit and second.unit and unit_factor(second.unit, first.unit) is None:
        return f"one is in {first.unit} and the other in {second.unit}"
    return None


def _difference(first: Channel, second: Channel) -> DerivedChannel:
    """Subtract in the first's unit, at the faster rate."""
    factor = np.float32(unit_factor(second.unit, first.unit) or 1.0)

    def read(start_s: float, end_s: float) -> Signal:
        if first.rate_hz >= second.rate_hz:
            grid = first.read(start_s, end_s)
            return replace(grid, samples=grid.samples - factor * _at_times_of(grid, second).samples)
        grid = second.read(start_s, end_s)
        return replace(grid, samples=_at_times_of(grid, first).samples - factor * grid.samples)

    label, rate_hz = f"{first.label}-{second.label}", max(first.rate_hz, second.rate_hz)
    return DerivedChannel(label, first.unit or second.unit, rate_hz, read, first, second)


def _at_times_of(grid: Signal, channel: Channel) -> Signal:
    margin_s = 0.0 if channel.rate_hz == grid.rate_hz else 1 / channel.rate_hz
    signal = channel.read(grid.start_s - margin_s, grid.start_s + len(grid.samples) / grid.rate_hz + margin_s)
    if not margin_s and len(signal.samples) == len(grid.samples):
        return signal
    if not len(signal.samples):
        return replace(grid, samples=np.full_like(grid.samples, np.nan))
    return replace(grid, samples=np.interp(grid.times_s, signal.times_s, signal.samples).astype(np.float32))
