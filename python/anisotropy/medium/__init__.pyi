from ._backus import Backus, backus
from ._medium import Medium, NearestTransverse
from ._results import PathSplitting, Thomsen, Tsvankin, Waves

__all__ = [
    "Backus",
    "Medium",
    "NearestTransverse",
    "PathSplitting",
    "Thomsen",
    "Tsvankin",
    "Waves",
    "backus",
]
