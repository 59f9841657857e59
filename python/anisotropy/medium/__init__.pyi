from ._medium import Medium
from ._results import PathSplitting, Thomsen, Waves

__all__ = ["Medium", "PathSplitting", "Thomsen", "Waves"]
