from ._confidence import Ellipses, Significance
from ._harmonics import FourthRank, PlaneFit, fit_fourth_rank, fit_plane
from ._schemes import plug_directions, sphere_directions
from ._stiffness import StiffnessFit, fit_stiffness
from ._tensor import Fabric, fit
from ._transverse import TransverseFit, fit_transverse

__all__ = [
    "Ellipses",
    "Fabric",
    "FourthRank",
    "PlaneFit",
    "Significance",
    "StiffnessFit",
    "TransverseFit",
    "fit",
    "fit_fourth_rank",
    "fit_plane",
    "fit_stiffness",
    "fit_transverse",
    "plug_directions",
    "sphere_directions",
]
