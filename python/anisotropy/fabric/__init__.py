"""The fabric of a specimen from velocities in many directions, after Louis et al. (2012)."""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
