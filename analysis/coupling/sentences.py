"""One plain sentence on what a set of bars shows, or on why there are none."""

import functools
from collections.abc import Mapping, Sequence

from analysis.core.messages import Advice, Missing
from analysis.core.wording import signed
from analysis.coupling.series_catalogue import short_names
from analysis.coupling.settings import Series

MAX_CHARACTERS = 170

Finding = tuple[int, bool]
"""A direct lag, and whether the series move alike there."""


@functools.lru_cache(maxsize=4096)
def findings_sentence(
    first: Series, second: Series, direct: tuple[Finding, ...], others: tuple[int, ...]
) -> str:
    """Say as much as fits. `direct` has the strongest lag first; `others` are the other significant lags."""
    if not direct and not others:
        return (
            f"No lag of ΔT leaves its band: these beats show no coupling between {first.in_words} "
            f"and {second.in_words} beyond chance."
        )
    if not direct:
        where = f"{len(others)} lags" if len(others) > 5 else named_lags(others)
        return (
            f"ΔT leaves its band at {where}, but no lag is direct: "
            "this may be chance, or the echo of a rhythm that both series share."
        )
    names = short_names(first, second)
    full = ", and ".join(_in_full(finding, names) for finding in direct)
    brief = [_in_brief(finding, names) for finding in direct]
    listed = f"; {'an echo' if len(others) == 1 else 'echoes'} at {named_lags(others)}" if others else ""
    counted = f"; {len(others)} other lags are echoes" if len(others) > 1 else listed
    attempts = [(full, listed), (full, counted), (_joined(brief), listed), (_joined(brief), counted)]
    for kept in range(len(brief) - 1, 0, -1):
        attempts.append((_joined([*brief[:kept], f"{len(brief) - kept} more"]), counted))
    sentences = [f"Direct: {findings}{echoes}." for findings, echoes in attempts]
    return next((sentence for sentence in sentences if len(sentence) <= MAX_CHARACTERS), sentences[-1])


def stages_sentence(direct: Mapping[str, tuple[int, ...]]) -> str:
    """Name each stage's direct lags. Stages that have the same ones are named together."""
    if not direct:
        return "No stage has a period to show."
    stages_with: dict[tuple[int, ...], list[str]] = {}
    for stage, lags in direct.items():
        stages_with.setdefault(lags, []).append(stage)
    parts = (
        f"{named_lags(lags) if lags else 'no lag'} in {_joined(names)}" for lags, names in stages_with.items()
    )
    return f"Direct: {'; '.join(parts)}."


def too_few_beats(usable: int, needed: int, lacking: Series | None) -> Missing:
    """`lacking` is a series that is missing although there are enough beats."""
    if lacking is not None:
        amount = "too little" if usable else "no"
        name = "ECG" if lacking == Series.INTERVAL else lacking.in_words
        return Missing(
            f"There is {amount} usable {name} here.",
            Advice("Pick another part of the night, or check its channel.", "Check its channel."),
        )
    if usable == 0:
        return Missing(
            "There are no usable beats here.",
            Advice("Pick another part of the night, or check the ECG channel.", "Check the ECG channel."),
        )
    if usable < needed:
        beats = "1 usable beat is" if usable == 1 else f"{usable} usable beats are"
        return Missing(
            f"{beats} too few for coupling traces, which need {needed}.",
            Advice(dashboard="Select a longer stretch."),
        )
    return Missing(
        f"Too few of these {usable} usable beats follow each other.",
        Advice(dashboard="Select a longer or cleaner stretch."),
    )


def _in_full(finding: Finding, names: tuple[str, str]) -> str:
    lag, alike = finding
    if lag == 0:
        how = "move alike" if alike else "mirror each other"
        return f"{names[0]} and {names[1]} {how} in the same beat (lag 0)"
    leader, follower = names if lag > 0 else names[::-1]
    beats = "1 beat" if abs(lag) == 1 else f"{abs(lag)} beats"
    return f"{leader} leads {follower} by {beats}, {'alike' if alike else 'mirrored'} (lag {signed(lag)})"


def _in_brief(finding: Finding, names: tuple[str, str]) -> str:
    lag, alike = finding
    when = "same beat" if lag == 0 else f"{names[lag < 0]} leads"
    return f"lag {signed(lag)} ({when}, {'alike' if alike else 'mirrored'})"


def named_lags(lags: Sequence[int]) -> str:
    return f"{'lag' if len(lags) == 1 else 'lags'} {_joined([signed(lag) for lag in lags])}"


def _joined(parts: Sequence[str]) -> str:
    return parts[0] if len(parts) == 1 else f"{', '.join(parts[:-1])} and {parts[-1]}"
