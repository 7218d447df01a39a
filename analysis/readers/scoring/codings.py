"""The ways in which programs number the sleep stages."""

import functools
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from analysis.core.errors import UnusableFileError
from analysis.core.messages import Advice
from analysis.model.scoring import Hypnogram, Stage
from analysis.readers.tables.cells import number_of

W, N1, N2, N3, REM = Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.REM
_ALWAYS_UNSCORED = (-2, -1, 6, 7, 8, 9)


@dataclass(frozen=True)
class Coding:
    name: str
    title: str
    stages: Mapping[int, Stage]

    def covers(self, codes: Collection[int]) -> bool:
        return all(code in self.stages or code in _ALWAYS_UNSCORED for code in codes)

    def stage(self, code: int | None) -> Stage:
        return Stage.UNSCORED if code is None else self.stages.get(code, Stage.UNSCORED)


def _coding(name: str, title: str, *stages: Stage, first: int = 0) -> Coding:
    return Coding(name, title, dict(enumerate(stages, first)))


RK = _coding("rk", "Rechtschaffen and Kales: 0 W, 1 N1, 2 N2, 3 and 4 N3, 5 REM", W, N1, N2, N3, N3, REM)
CODINGS = (
    RK,
    _coding(
        "yasa", "YASA, Visbrain, Bitbrain: 0 W, 1 N1, 2 N2, 3 N3, 4 REM", W, N1, N2, N3, REM, Stage.UNSCORED
    ),
    _coding("sleepecg", "SleepECG: 1 N3, 2 N2, 3 N1, 4 REM, 5 W", Stage.UNSCORED, N3, N2, N1, REM, W),
    _coding("zmax", "ZMax: 1 N1, 2 N2, 3 N3, 4 REM, 5 W", N1, N2, N3, REM, W, first=1),
    _coding("deltamed", "Deltamed, Surrey: 1 W, 2 REM, 3 N1, 4 N2, 5 N3", W, REM, N1, N2, N3, first=1),
    _coding("dublin", "Dublin: 0 W, 1 REM, 2 N1, 3 N2, 4 and 5 N3", W, REM, N1, N2, N3, N3),
    _coding("physip", "Physip: 0 N3, 1 N2, 2 N1, 3 REM, 4 W", N3, N2, N1, REM, W, Stage.UNSCORED),
    _coding(
        "alice", "Alice: 11 W, 12 N1, 13 N2, 14 N3, 15 REM", Stage.UNSCORED, W, N1, N2, N3, REM, first=10
    ),
)


@dataclass(frozen=True)
class CodingOption:
    name: str
    """What goes into `Choices.coding` and `--coding`."""
    title: str
    hypnogram: Hypnogram


class AmbiguousCodingError(UnusableFileError):
    """The stages are bare numbers, and the user has to say what they mean."""

    def __init__(self, file: str, options: tuple[CodingOption, ...]) -> None:
        super().__init__(
            f"{file} gives its stages as numbers without saying what they mean, and programs number "
            "them differently.",
            Advice.anywhere("Choose the coding of the program that wrote it."),
        )
        self.file, self.options = file, options

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.file, self.options)


@functools.lru_cache(maxsize=256)
def code_of(label: str) -> int | None:
    """Return the number, if the label is one that a coding could give a stage."""
    number = number_of(label)
    return int(number) if number.is_integer() and -2 <= number <= 15 else None


def evident_coding(codes: Collection[int], named: Collection[Stage | None] = ()) -> Coding | None:
    """Only Rechtschaffen and Kales, scored by today's rules, leaves out 4 and uses all the others.

    Where wake is `named` in a word, as in `W 1 2 3 R`, the numbers are those of the stages.
    """
    if W in named and codes and set(codes) <= {1, 2, 3, 4} - ({4} if REM not in named else set()):
        return RK
    return RK if set(codes).difference(_ALWAYS_UNSCORED) == {0, 1, 2, 3, 5} else None
