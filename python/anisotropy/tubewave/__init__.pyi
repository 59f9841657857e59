from ._amplitudes import Ratios, measure_ratios
from ._design import ShotGain, next_shot, resolution
from ._forward import Fluid, Survey, pressures, ratio, tube_velocity
from ._invert import Inversion, Solution, invert
from ._misfit import BestNodes, best_nodes, misfit
from ._openings import Openings, openings
from ._sections import Section, prepare
from ._sources import Sources, find_fractures

__all__ = [
    "BestNodes",
    "Fluid",
    "Inversion",
    "Openings",
    "Ratios",
    "Section",
    "ShotGain",
    "Solution",
    "Sources",
    "Survey",
    "best_nodes",
    "find_fractures",
    "invert",
    "measure_ratios",
    "misfit",
    "next_shot",
    "openings",
    "prepare",
    "pressures",
    "ratio",
    "resolution",
    "tube_velocity",
]
