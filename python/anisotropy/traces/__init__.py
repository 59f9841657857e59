"""Filters, shifts and pulses for batches of traces. Time is the last axis."""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
