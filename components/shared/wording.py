"""Times and amounts as a physician reads them."""

from analysis.model.recording import Recording

DAY_S = 86_400


def duration(seconds: float) -> str:
    if round(seconds) < 60:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return " ".join([f"{hours} h"] * (hours > 0) + [f"{minutes} min"] * (minutes > 0))


def clock_start_s(recording: Recording) -> float:
    """Return the seconds from midnight to the start. Without a start time, clocks count from 00:00."""
    start = recording.start_time
    return start.hour * 3600 + start.minute * 60 + start.second + start.microsecond / 1e6 if start else 0.0


def clock(recording: Recording, time_s: float, *, seconds: bool = False) -> str:
    minutes, second = divmod(round(clock_start_s(recording) + time_s) % DAY_S, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{second:02}" if seconds else "")


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
