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
