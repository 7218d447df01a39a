from .recordings import read_recording as read_recording
from .scoring.codings import CODINGS as CODINGS
from .scoring.codings import AmbiguousCodingError as AmbiguousCodingError
from .scoring.codings import CodingOption as CodingOption
from .tables.cells import number_of as number_of
