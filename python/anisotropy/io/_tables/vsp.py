"""The tables of a hydrophone VSP: shots, ratios, and picks of planes."""

from typing import Any

import numpy as np

from ..._arguments import Array
from .._formats.units import key
from .table import Column, Table, read_table

_SHOT = Column("shot shot_point sp source name", "text", required=True)
_SHOTS = [
    _SHOT,
    Column("offset distance", "length", required=True),
    Column("azimuth azi az", "angle", required=True),
    Column("elevation elev", "length"),
    Column("file path section", "text"),
    Column("first_depth", "length"),
    Column("spacing", "length"),
]
_RATIOS = [
    _SHOT,
    Column("depth fracture_depth md", "length", required=True),
    Column("ratio", required=True),
    Column("error ratio_error sigma"),
    Column("estimate method", "text"),
    Column("vp", "velocity"),
    Column("vs", "velocity"),
    Column("density rho", "density"),
    Column("inclination", "angle"),
    Column("degrees_of_freedom"),
]
_PLANES = [
    Column("depth md measured_depth depth_mmdrf depth_mmd tdep", "length", required=True),
    Column("dip dip_angle true_dip dip_magnitude", "angle", required=True),
    Column("dip_direction dip_azimuth dip_az dip_dir azimuth azi az", "angle", required=True),
    Column("type kind class category feature", "text"),
]
BED_TYPES = "bed,foliation,lamina"


def read_shots(source: Any) -> Table:
    table = read_table(source, _SHOTS, "the shots")
    table.require_filled("shot", "offset", "azimuth")
    table["azimuth"][:] %= 360
    places = np.column_stack([table["offset"], table["azimuth"], table.numbers("elevation", 0)])
    for row, name in enumerate(table["shot"]):
        if (places[row] != places[table["shot"].index(name)]).any():
            table.fail(row, f"shot {name} is listed again in another place")
    return table


def read_ratios(source: Any) -> Table:
    table = read_table(source, _RATIOS, "the ratios")
    table.require_filled("shot", "depth")
    table.require_within("error", 1e-300, np.inf)
    return table


def read_planes(source: Any, *, need_depth: bool = True) -> Table:
    table = read_table(source, _PLANES if need_depth else _PLANES[1:], "the planes")
    table.require_within("dip", 0, 90)
    table["dip_direction"][:] %= 360
    return table


def are_beds(picks: Table, words: str, default: str) -> Array:
    """Whether each pick's type holds one of these words, which have commas between them."""
    each = [word for word in map(key, words.split(",")) if word]
    return np.array([any(w in key(kind) for w in each) for kind in picks.texts("type", default)])
