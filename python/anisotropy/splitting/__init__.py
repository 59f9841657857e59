"""Shear-wave splitting of two-component records, after Boness & Zoback (2006)."""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
