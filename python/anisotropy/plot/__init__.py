"""Figures of results. Each function returns a Matplotlib figure that pyplot does not hold."""

from ._catalog import fast_map, roses, splitting_against
from ._fabric import cracks_against_pressure, fabric_against_pressure, fabric_shape, specimen
from ._medium import velocities
from ._splitting import measurement, stack

__all__ = [
    "cracks_against_pressure",
    "fabric_against_pressure",
    "fabric_shape",
    "fast_map",
    "measurement",
    "roses",
    "specimen",
    "splitting_against",
    "stack",
    "velocities",
]
