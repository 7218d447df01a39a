"""Which channel serves in which role, judged by its label, unit, rate and values."""

from dataclasses import replace

from analysis.core.errors import UnusableFileError
from analysis.model.recording import Channel, Recording
from analysis.model.roles import Role, Roles
from analysis.model.units import in_mmhg, is_voltage, mmhg_per_unit, plain_unit
from analysis.opening.channel_labels import label_rank, rules_out
from analysis.opening.channel_probes import breathing_clarity, has_arterial_pulse, is_flat

_LOWEST_RATE_HZ = {Role.ECG: 50.0, Role.PRESSURE: 25.0, Role.BREATHING: 1.0, Role.EEG: 50.0}
_GOOD_RATE_HZ = {Role.ECG: 100.0, Role.PRESSURE: 50.0, Role.BREATHING: 4.0, Role.EEG: 64.0}
_ARTERIAL_UNITS = ("mmhg", "torr", "kpa")
_NOT_WAVEFORM_UNITS = ("ohm", "kohm", "ω", "kω", "h", "bpm", "rpm", "trmin", "1min", "hz", "s", "ms", "db")
_BREATHING_HANDICAP = 0.1
"""Clarity that airflow must gain to beat a belt, which goes on through mouth breathing and obstruction."""


def candidates(recording: Recording, role: Role, mmhg_per_volt: float | None = None) -> list[int]:
    """Return the positions of the channels that can serve in the role, best first."""
    recording = _scaled(recording, role, mmhg_per_volt)
    fitting = [
        position
        for position, channel in enumerate(recording.channels)
        if _is_named_for(channel, role) and _objection(recording, channel, role) is None
    ]
    if len(fitting) < 2:
        return fitting
    return sorted(fitting, key=lambda position: _rank(recording, recording.channels[position], role))


def choose_roles(
    recording: Recording, overruled: Roles, mmhg_per_volt: float | None = None
) -> tuple[dict[Role, int | None], tuple[str, ...]]:
    """Return the position of each role's channel, and what the user should know about the choice."""
    roles, warnings = {}, []
    for role in Role:
        if role in overruled:
            position = overruled[role]
        else:
            position = next(
                (one for one in candidates(recording, role, mmhg_per_volt) if one not in overruled.values()),
                None,
            )
        roles[role] = position
        scaled = _scaled(recording, role, mmhg_per_volt)
        if position is not None:
            warnings += _doubts(scaled, _channel_at(scaled, position, role), role, role in overruled)
        elif role not in overruled:
            warnings += _near_miss(scaled, role)
    return roles, tuple(warnings)


def _scaled(recording: Recording, role: Role, mmhg_per_volt: float | None) -> Recording:
    """Show the voltages that may be a pressure monitor's output in mmHg."""
    if role is not Role.PRESSURE or not mmhg_per_volt:
        return recording

    def may_be_pressure(channel: Channel) -> bool:
        others = (label_rank(channel.label, other) for other in Role if other is not role)
        return is_voltage(channel.unit) and all(rank is None for rank in others)

    channels = (in_mmhg(one, mmhg_per_volt) if may_be_pressure(one) else one for one in recording.channels)
    return replace(recording, channels=tuple(channels))


def _rank(recording: Recording, channel: Channel, role: Role) -> tuple[bool, bool, float]:
    """Order the candidates. Equals stay in the order of the file."""
    by_label = label_rank(channel.label, role)
    preference = float("inf") if by_label is None else by_label
    if role is Role.BREATHING:
        preference = _BREATHING_HANDICAP * min(preference, 1) - breathing_clarity(recording, channel)
    if role is Role.ECG:
        from analysis.beats.leads import ecg_quality  # It loads the detector, which one lead does not need.

        preference = -round(ecg_quality(channel, recording.duration_s), 2)
    return is_flat(recording, channel), channel.rate_hz < _GOOD_RATE_HZ[role], preference


def _is_named_for(channel: Channel, role: Role) -> bool:
    if role is Role.PRESSURE and plain_unit(channel.unit) in _ARTERIAL_UNITS:
        return not rules_out(channel.label, role)  # Its values decide, since an input may be called `DC 3`.
    return label_rank(channel.label, role) is not None


def _objection(recording: Recording, channel: Channel, role: Role) -> str | None:
    """Return what makes the channel unfit for the role, whatever it is called."""
    unit = plain_unit(channel.unit)
    if channel.rate_hz < _LOWEST_RATE_HZ[role]:
        return f"is sampled at {channel.rate_hz:g} Hz, where {_LOWEST_RATE_HZ[role]:g} Hz or more are needed"
    if role is Role.PRESSURE:
        if is_voltage(unit):
            return f"is in {channel.unit}, not in mmHg, and needs a scale in mmHg per volt"
        if unit and unit not in _ARTERIAL_UNITS:
            return f"is in {channel.unit}, not in mmHg"
        return None if has_arterial_pulse(recording, in_mmhg(channel)) else "shows no arterial pulse"
    if unit in _NOT_WAVEFORM_UNITS:
        return f"is in {channel.unit}"
    if role is not Role.BREATHING and (unit == "%" or mmhg_per_unit(unit)):
        return f"is in {channel.unit}, not a voltage"
    return None


def _channel_at(recording: Recording, position: int, role: Role) -> Channel:
    if not 0 <= position < len(recording.channels):
        raise UnusableFileError(
            f"{recording.name} has no channel {position + 1}. Choose another as {role.in_words}."
        )
    return recording.channels[position]


def _doubts(recording: Recording, channel: Channel, role: Role, overruled: bool) -> list[str]:
    doubts, name = [], f'"{channel.label}"'
    objection = _objection(recording, channel, role) if overruled else None
    if overruled and not objection and rules_out(channel.label, role):
        objection = "is labelled as something else"
    if objection:
        doubts.append(
            f"{name} is used as {role.in_words} as chosen, but it {objection}. Results may be wrong."
        )
    elif channel.rate_hz < _GOOD_RATE_HZ[role]:
        doubts.append(f"{name} is sampled at only {channel.rate_hz:g} Hz, so its timing is coarse.")
    if role is Role.PRESSURE and mmhg_per_unit(channel.unit) is None:
        doubts.append(f"{name} has no unit of pressure. Its values are taken as mmHg as they stand.")
    if role is Role.PRESSURE and not overruled and label_rank(channel.label, role) is None:
        doubts.append(
            f"{name} was taken as arterial pressure by its unit and pulse. Check it under Channels."
        )
    return doubts


def _near_miss(recording: Recording, role: Role) -> list[str]:
    """Say why a channel that is named for an empty role was passed over."""
    for channel in recording.channels:
        if label_rank(channel.label, role) is not None and (why := _objection(recording, channel, role)):
            return [
                f'"{channel.label}" was not taken as {role.in_words}: it {why}. '
                "To use it all the same, choose it under Channels."
            ]
    return []
