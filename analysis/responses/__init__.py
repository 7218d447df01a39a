"""What scored apneas, hypopneas and arousals do to oxygen, heart, pressure and the finger pulse."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
