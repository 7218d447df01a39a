"""The units that channels come in, however they are spelled."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.core.words import words_of
from analysis.model.recording import Channel, Signal

SECONDS_PER_UNIT = {
    spelling: seconds
    for seconds, spellings in {
        1.0: "s sec secs sek second seconds sekunden secondes segundos secondi",
        1e-3: "ms msec msecs millis millisec millisecond milliseconds millisekunden millisecondes",
        1e-6: "us μs usec microsec microseconds",
        1e-9: "ns",
        60.0: "min mins minute minutes minuten minutos minuti",
        3600.0: "h hr hrs hour hours std stunden heures horas",
    }.items()
    for spelling in spellings.split()
}
_MMHG_PER_UNIT = {
    "mmhg": 1.0,
    "torr": 1.0,
    "kpa": 7.50062,
    "hpa": 0.750062,
    "mbar": 0.750062,
    "pa": 0.00750062,
    "cmh2o": 0.735559,
    "cmh20": 0.735559,
    "mmh2o": 0.0735559,
}
_VOLTS_PER_UNIT = {"v": 1.0, "volt": 1.0, "volts": 1.0, "mv": 1e-3, "uv": 1e-6, "μv": 1e-6, "nv": 1e-9}
_VOLTS_PER_UNIT |= {"millivolt": 1e-3, "millivolts": 1e-3, "microvolt": 1e-6, "microvolts": 1e-6}


@dataclass(frozen=True, eq=False)
class ConvertedChannel(Channel):
    original: Channel


def plain_unit(unit: str) -> str:
    """Return one spelling for `mm Hg`, `[mmHg]` and `MMHG`."""
    return "%" if unit.strip() == "%" else "".join(words_of(unit)).strip("?")


def is_voltage(unit: str) -> bool:
    return plain_unit(unit) in _VOLTS_PER_UNIT


def unit_factor(unit: str, wanted: str) -> float | None:
    """Return what turns values in one unit into another, or None for units of different kinds."""
    given, target = plain_unit(unit), plain_unit(wanted)
    for sizes in (_VOLTS_PER_UNIT, _MMHG_PER_UNIT):
        if given in sizes and target in sizes:
            return sizes[given] / sizes[target]
    return 1.0 if given == target else None


def mmhg_per_unit(unit: str, mmhg_per_volt: float | None = None) -> float | None:
    if mmhg_per_volt and is_voltage(unit):
        return mmhg_per_volt * _VOLTS_PER_UNIT[plain_unit(unit)]
    return _MMHG_PER_UNIT.get(plain_unit(unit))


def in_mmhg(channel: Channel, mmhg_per_volt: float | None = None) -> Channel:
    """Convert a pressure, or a voltage that has a scale. A channel in any other unit is returned as it is."""
    factor = mmhg_per_unit(channel.unit, mmhg_per_volt)
    if factor is None or (factor == 1 and not is_voltage(channel.unit)):
        return channel

    def read(start_s: float, end_s: float) -> Signal:
        signal = channel.read(start_s, end_s)
        return replace(signal, samples=signal.samples * np.float32(factor))

    return ConvertedChannel(channel.label, "mmHg", channel.rate_hz, read, original=channel)
