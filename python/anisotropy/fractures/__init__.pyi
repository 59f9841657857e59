from ._fit import fit
from ._orientations import Planes, TubeWaves
from ._results import CrackSet, Fit, Method, Solution
from ._shear import Alford, Log, Splitting
from ._speeds import Core, TravelTimes

__all__ = [
    "Alford",
    "Core",
    "CrackSet",
    "Fit",
    "Log",
    "Method",
    "Planes",
    "Solution",
    "Splitting",
    "TravelTimes",
    "TubeWaves",
    "fit",
]
