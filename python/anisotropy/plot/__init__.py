"""Figures of results. Each function returns a Matplotlib figure that pyplot does not hold."""

from ._catalog import fast_map, roses, splitting_against
from ._splitting import measurement, stack

__all__ = ["fast_map", "measurement", "roses", "splitting_against", "stack"]
