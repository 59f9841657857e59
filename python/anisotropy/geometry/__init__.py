"""Lines, planes, frames and their statistics. x is north, y east and z down."""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
