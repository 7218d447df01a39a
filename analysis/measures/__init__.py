"""The catalogue of measures: the single numbers by which a selection, a stage or a night is described."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
