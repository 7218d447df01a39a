"""One line of `hypnotrace validate`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Check:
    name: str
    ours: str
    expected: str
    """With the tolerance or the limit by which `holds` is decided."""
    holds: bool
    published: bool = False
    """Whether `expected` is a paper's value. One that does not reproduce is reported, and fails nothing."""
