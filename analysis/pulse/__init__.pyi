from .per_beat import FingerPulses as FingerPulses
from .per_beat import finger_pulses_of as finger_pulses_of
