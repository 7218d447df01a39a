"""Names for the array types that the package passes around."""

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]
CodeArray = NDArray[np.int8]
"""Small whole numbers that stand for the members of an enumeration, or for words."""
SampleArray = NDArray[np.float32]
"""A waveform. Single precision holds every EDF sample and halves the memory of a night."""
