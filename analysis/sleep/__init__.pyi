from .figures import EventCount as EventCount
from .figures import SleepSummary as SleepSummary
