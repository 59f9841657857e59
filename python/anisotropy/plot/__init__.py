"""Figures of results. Each function returns a Matplotlib figure that pyplot does not hold."""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
