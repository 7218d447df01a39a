"""Which channel serves in which role, judged by its label, unit, rate and values."""

from dataclasses import replace

from analysis.core.errors import UnusableFileError
from analysis.core.messages import Advice, Message
from analysis.model.recording import Channel, Recording
from analysis.model.roles import Role, Roles
from analysis.model.units import in_mmhg, is_voltage, mmhg_per_unit, plain_unit
from analysis.opening.channel_probes import is_flat
from analysis.opening.role_catalogue import ROLES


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
) -> tuple[dict[Role, int | None], tuple[Message, ...]]:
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
        others = (ROLES[other].labels.rank(channel.label) for other in Role if other is not role)
        return is_voltage(channel.unit) and all(rank is None for rank in others)

    channels = (in_mmhg(one, mmhg_per_volt) if may_be_pressure(one) else one for one in recording.channels)
    return replace(recording, channels=tuple(channels))


def _rank(recording: Recording, channel: Channel, role: Role) -> tuple[bool, bool, float]:
    """Order the candidates. Equals stay in the order of the file."""
    entry = ROLES[role]
    by_label = entry.labels.rank(channel.label)
    preference = float("inf") if by_label is None else by_label
    if entry.preference:
        preference = entry.preference(recording, channel, preference)
    return not entry.steady and is_flat(recording, channel), channel.rate_hz < entry.good_rate_hz, preference


def _is_named_for(channel: Channel, role: Role) -> bool:
    entry = ROLES[role]
    if plain_unit(channel.unit) in entry.telling_units:
        return not entry.labels.rule_out(channel.label)
    return entry.labels.rank(channel.label) is not None


def _objection(recording: Recording, channel: Channel, role: Role) -> str | None:
    """Return what makes the channel unfit for the role, whatever it is called."""
    entry = ROLES[role]
    if channel.rate_hz < entry.lowest_rate_hz:
        return f"is sampled at {channel.rate_hz:g} Hz, where {entry.lowest_rate_hz:g} Hz or more are needed"
    return entry.unit_objection(channel.unit) or (entry.probe(recording, channel) if entry.probe else None)


def _channel_at(recording: Recording, position: int, role: Role) -> Channel:
    if not 0 <= position < len(recording.channels):
        raise UnusableFileError(
            f"{recording.name} has no channel {position + 1}. Choose another as {role.in_words}."
        )
    return recording.channels[position]


def _doubts(recording: Recording, channel: Channel, role: Role, overruled: bool) -> list[Message]:
    doubts, name = [], f'"{channel.label}"'
    objection = _objection(recording, channel, role) if overruled else None
    if overruled and not objection and ROLES[role].labels.rule_out(channel.label):
        objection = "is labelled as something else"
    if objection:
        doubts.append(
            Message(f"{name} is used as {role.in_words} as chosen, but it {objection}. Results may be wrong.")
        )
    elif channel.rate_hz < ROLES[role].good_rate_hz:
        doubts.append(Message(f"{name} is sampled at only {channel.rate_hz:g} Hz, so its timing is coarse."))
    if role is Role.PRESSURE and mmhg_per_unit(channel.unit) is None:
        doubts.append(Message(f"{name} has no unit of pressure. Its values are taken as mmHg as they stand."))
    if not overruled and ROLES[role].labels.rank(channel.label) is None:
        doubts.append(
            Message(
                f"{name} was taken as {role.in_words} by its {ROLES[role].told_by}.",
                Advice("Check it under Channels.", "If it is not, pass --role pressure=none."),
            )
        )
    return doubts


def _near_miss(recording: Recording, role: Role) -> list[Message]:
    """Say why a channel that is named for an empty role was passed over."""
    entry = ROLES[role]
    clear_ranks = range(len(entry.labels.names) - entry.last_names_vague)
    for channel in recording.channels:
        if entry.labels.rank(channel.label) in clear_ranks and (why := _objection(recording, channel, role)):
            return [
                Message(
                    f'"{channel.label}" was not taken as {role.in_words}: it {why}.',
                    Advice(
                        "To use it all the same, choose it under Channels.",
                        f'To use it all the same, pass --role "{role}={channel.label}".',
                    ),
                )
            ]
    return []
