"""The lanes and the scored events of the Signals view, as its scripts get them."""

from collections.abc import Mapping
from typing import Any

from analysis.model.night import Night
from analysis.model.scoring import Event, EventKind
from analysis.signals import (
    MOST_SIGNAL_LANES,
    SignalLane,
    beat_lanes,
    figure_lanes,
    frame_of,
    has_figure,
    lanes_for,
    usual_lanes,
)
from components.timeline.lanes import event_style


def lanes_data(lanes: Mapping[str, SignalLane]) -> dict[str, Any]:
    """Return all lanes and their sets."""
    return {
        "lanes": {name: _lane(lane) for name, lane in lanes.items()},
        "sets": {"usual": usual_lanes(lanes), "figure": figure_lanes(lanes), "beats": beat_lanes(lanes)},
        "mostLanes": MOST_SIGNAL_LANES,
    }


def _lane(lane: SignalLane) -> dict[str, Any]:
    return {
        "title": lane.title,
        "unit": lane.unit,
        "label": lane.channel.label if lane.channel else "",
        "weight": lane.lane.weight,
        "leastSpread": lane.lane.least_spread,
        "unscaled": lane.lane.unscaled,
    }


def events_data(night: Night, *, for_owner: bool) -> dict[str, Any]:
    """Return the events in order. Only the owner gets the notes, whose text could name the patient."""
    events = [event for event in night.scoring.events if for_owner or event.kind is not EventKind.OTHER]
    return {
        "events": [_event(night, event) for event in sorted(events, key=lambda event: event.start_s)],
        "eventKinds": {
            kind.value: {"style": event_style(kind), "lanes": lanes_for(kind)} for kind in EventKind
        },
    }


def _event(night: Night, event: Event) -> dict[str, Any]:
    return {
        "kind": event.kind.value,
        "span": (event.start_s, event.end_s),
        "title": event.label if event.kind is EventKind.OTHER else event.kind.value.capitalize(),
        "frame": frame_of(night, event) if has_figure(event) else None,
    }
