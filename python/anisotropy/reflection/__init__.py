"""Reflections over fractured rock, after Thomsen (1988)."""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
