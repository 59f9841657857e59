"""Elastic media of any symmetry, and their plane waves."""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
