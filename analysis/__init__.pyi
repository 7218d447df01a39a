from .beats.detection import detect_beats as detect_beats
from .brain_heart.likelihood import synchronization_likelihood as synchronization_likelihood
from .core.errors import ExplainedError as ExplainedError
from .coupling.traces import coupling_traces as coupling_traces
from .outputs.data_frames import open_night as open_night
from .synchronization.ace import maximal_correlation as maximal_correlation

__version__: str
