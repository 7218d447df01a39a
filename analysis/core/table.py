"""Results laid out in rows and columns, ready for a file or a screen."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from analysis.core.messages import Message


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    """The name of its file, without `.csv`."""
    columns: Mapping[str, NDArray[Any] | Sequence[Any]]
    """Equally long columns. A name carries its unit. NaN and None are missing values."""


@dataclass(frozen=True)
class Finding:
    sentence: str
    scope: str = ""
    """The part of the night that it is about, where a step has several."""


@dataclass(frozen=True)
class StepResult:
    """What one step of a night hands to `analyze`, the exports and the report."""

    tables: tuple[Table, ...]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    summary: Mapping[str, Any] = field(default_factory=dict)
    """Further top-level entries of `summary.json`."""
    warnings: tuple[Message, ...] = ()
    findings: tuple[Finding, ...] = ()
    """What a step with a plain section says there, and on page one of the report."""
    method: str = ""
    """Its paragraph among the report's methods."""
