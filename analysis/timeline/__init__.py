"""What the timeline shows along a night. All of it costs by what was recorded, and nothing by a gap."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
