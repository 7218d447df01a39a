from .ecg_features import Feature as Feature
from .from_ecg import LEAST_QUALITY as LEAST_QUALITY
from .from_ecg import Respiration as Respiration
from .from_ecg import respiration_of as respiration_of
from .merging import BLOCK_S as BLOCK_S
from .merging import RATE_HZ as RATE_HZ
from .source import breathing_at as breathing_at
from .source import breathing_note as breathing_note
