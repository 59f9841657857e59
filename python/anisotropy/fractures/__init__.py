"""One fracture model, fitted to the results of several methods.

Describe each method's results with one of the observation classes, and give them all to `fit`.
"""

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
