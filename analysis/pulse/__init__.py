"""The finger pulse: when it arrives, how high it is, and whether its timing can be trusted."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
