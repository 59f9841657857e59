"""Shear-wave splitting from seismogram files or an ObsPy Stream to a table."""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
