"""The night at a glance, for the Summary and page one of the report, and a night among a lab's others."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
