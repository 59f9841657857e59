from ._auto import AutoMeasurement, measure_auto
from ._layers import TwoLayers, apparent, fit_two_layers
from ._measure import Measurement, measure
from ._onset import refine_pick
from ._operators import apply, remove, synthetic
from ._quality import Acceptance
from ._stack import Stack, stack
from ._surfaces import Surfaces, surfaces
from ._transverse import TransverseMeasurement, measure_transverse
from ._windows import Trials, WindowMeasurement, measure_windows

__all__ = [
    "Acceptance",
    "AutoMeasurement",
    "Measurement",
    "Stack",
    "Surfaces",
    "TransverseMeasurement",
    "Trials",
    "TwoLayers",
    "WindowMeasurement",
    "apparent",
    "apply",
    "fit_two_layers",
    "measure",
    "measure_auto",
    "measure_transverse",
    "measure_windows",
    "refine_pick",
    "remove",
    "stack",
    "surfaces",
    "synthetic",
]
