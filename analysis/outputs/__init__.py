"""What leaves the analysis: the steps' tables, the exports and the report's content."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
