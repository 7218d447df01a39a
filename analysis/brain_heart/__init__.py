"""The slow course of the EEG bands against the vagal activity of the heart (Dumont 2004)."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
