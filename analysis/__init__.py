"""The science of Hypnotrace: files in, typed results out. It knows nothing of the web.

The names in `__all__` are the public interface. Everything below them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from analysis.beats.detection import detect_beats
    from analysis.brain_heart.likelihood import synchronization_likelihood
    from analysis.coupling.traces import coupling_traces
    from analysis.synchronization.ace import maximal_correlation

__version__ = "0.1.0"
__all__ = ["coupling_traces", "detect_beats", "maximal_correlation", "synchronization_likelihood"]

# Loaded on first use, so that a command pays only for the imports that it needs.
_HOMES = {
    "coupling_traces": "analysis.coupling.traces",
    "detect_beats": "analysis.beats.detection",
    "maximal_correlation": "analysis.synchronization.ace",
    "synchronization_likelihood": "analysis.brain_heart.likelihood",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'analysis' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
