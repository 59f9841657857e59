from ._compare import Comparison, compare
from ._fault import FaultZone
from ._first import FirstArrivals, first_arrivals
from ._grid import Grid
from ._guided import GuidedModes, guided_modes
from ._invert import Inversion, invert
from ._layers import Layers
from ._paths import Fan, fan
from ._profiles import Composite, Gaussian, Linear, PowerLaw, Tabulated
from ._records import wave_components
from ._times import TravelTimes, travel_times

__all__ = [
    "Comparison",
    "Composite",
    "Fan",
    "FaultZone",
    "FirstArrivals",
    "Gaussian",
    "Grid",
    "GuidedModes",
    "Inversion",
    "Layers",
    "Linear",
    "PowerLaw",
    "Tabulated",
    "TravelTimes",
    "compare",
    "fan",
    "first_arrivals",
    "guided_modes",
    "invert",
    "travel_times",
    "wave_components",
]
