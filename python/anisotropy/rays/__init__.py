"""P, SV and SH rays in transversely isotropic rock, after Leary, Li & Aki (1987).

SV and SH are defined by the local symmetry axis, so they keep their names where their speeds cross.
"""

from ._compare import Comparison, compare
from ._fault import FaultZone
from ._grid import Grid
from ._invert import Inversion, invert
from ._paths import Fan, fan
from ._profiles import Composite, Gaussian, Linear, PowerLaw, Tabulated
from ._records import wave_components
from ._times import TravelTimes, travel_times

__all__ = [
    "Comparison",
    "Composite",
    "Fan",
    "FaultZone",
    "Gaussian",
    "Grid",
    "Inversion",
    "Linear",
    "PowerLaw",
    "Tabulated",
    "TravelTimes",
    "compare",
    "fan",
    "invert",
    "travel_times",
    "wave_components",
]
