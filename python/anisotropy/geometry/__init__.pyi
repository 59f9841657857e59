from ._axial import AxialMean, axial_mean, wrap_axial
from ._frames import rotate_pair, to_geographic, transverse_axes
from ._lines import dip_direction_dip, line, pole, trend_plunge
from ._rotations import frame, rotation
from ._statistics import Orientations, orientations

__all__ = [
    "AxialMean",
    "Orientations",
    "axial_mean",
    "dip_direction_dip",
    "frame",
    "line",
    "orientations",
    "pole",
    "rotate_pair",
    "rotation",
    "to_geographic",
    "transverse_axes",
    "trend_plunge",
    "wrap_axial",
]
