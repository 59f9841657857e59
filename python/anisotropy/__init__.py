"""Measure seismic anisotropy, and turn it into the orientation and density of fractures.

The frame is x north, y east, z down. Units are SI, and angles are degrees.
"""

from . import _core, _lazy  # noqa: F401

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = _lazy.attach(__name__)
