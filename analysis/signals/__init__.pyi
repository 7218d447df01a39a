from .excerpt import SERIES_LANES as SERIES_LANES
from .excerpt import Excerpt as Excerpt
from .excerpt import excerpt_of as excerpt_of
from .traces import Trace as Trace
