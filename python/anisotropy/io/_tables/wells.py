"""Processed logs, in LAS or as tables, and deviation surveys."""

from pathlib import Path
from typing import Any

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from ...geometry import line
from .._formats.las import is_las, read_las
from .._formats.text import decode, is_path, read_bytes
from .table import Column, Table, read_table

DEPTH = "depth md dept tdep measured_depth depth_mmdrf"
_DEEPEST = 50_000
_INCLINATION = "inclination inc incl devi sdev dev"
_LOG = [
    Column(DEPTH, "length", required=True),
    # FSHA alone is a shale flag.
    Column("fast fast_azimuth fsh_azim_overall fsha_overall facr", "angle"),
    Column("anisotropy", "percent"),
    Column("fast_slowness dtsm_fast dtsh_fast dtsf", "slowness", unit="us/ft"),
    Column("slow_slowness dtsm_slow dtsh_slow dtss", "slowness", unit="us/ft"),
    Column("min_cross_energy minxene", "percent"),
    Column("max_cross_energy maxxene", "percent"),
    Column("status", "text"),
    Column("accepted"),
    Column("hole_azimuth hazi dazxe", "angle"),
    Column(_INCLINATION, "angle"),
]
_SURVEY = [
    Column(DEPTH, "length", required=True),
    Column(_INCLINATION, "angle", required=True),
    Column("azimuth azi az azim azimuth_grid azimuth_true hazi", "angle", required=True),
]


def log_table(source: Any) -> Table:
    name = str(source) if is_path(source) else "the log"
    if is_path(source):
        data = read_bytes(path := Path(source))
        text = "" if data.startswith(b"PK") else decode(data, path)
        source = read_las(path, text) if is_las(text) else path
    table = read_table(source, _LOG, name)
    if "fast" not in table or np.isnan(table["fast"]).all():
        raise InputError(
            f"{name} lacks the fast shear azimuth (fast_deg, FSH_AZIM_OVERALL, FSHA_OVERALL or "
            "FACR). "
            "Dipole slownesses that were not rotated cannot give it"
        )
    table.require_within("depth", -_DEEPEST, _DEEPEST, "That is in metres: check its unit.")
    table.require_within("fast", -720, 720, "Is it a null value that the file does not declare?")
    return table


class WellPath:
    """A deviation survey, joined by minimum curvature. Beyond its ends the hole runs straight."""

    def __init__(self, source: Any) -> None:
        table = read_table(source, _SURVEY, "the survey")
        table.require_within("inclination", 0, 179.9)
        table.require_within("depth", 0, _DEEPEST, "That is in metres: check the column's unit.")
        rows = np.column_stack([table["depth"], table["inclination"], table["azimuth"]])
        rows[rows[:, 1] == 0, 2] = 0  # an upright hole has no azimuth
        for row in np.flatnonzero(np.isnan(rows).any(axis=1) & ~np.isnan(rows).all(axis=1)):
            table.fail(row, "a station needs its depth, inclination and azimuth")
        rows = np.unique(rows[~np.isnan(rows[:, 0])], axis=0)
        if not len(rows) or rows[0, 0] < 0 or (np.diff(rows[:, 0]) == 0).any():
            raise InputError(
                f"{table.source} must have stations at different depths, of zero or more"
            )
        self.stations, self.last = rows, rows[-1, 0]
        self._rows = rows if rows[0, 0] == 0 else np.vstack([[0, 0, 0], rows])

    def at(self, depths: Array) -> tuple[Array, Array, Array]:
        """The hole's azimuth, inclination and true vertical depth."""
        from scipy.interpolate import CubicHermiteSpline
        from wellpathpy.mincurve import minimum_curvature

        rows = np.vstack(
            [self._rows, [max(self.last, np.nanmax(depths, initial=0)) + 1, *self._rows[-1, 1:]]]
        )
        md, inclination, azimuth = rows.T
        x, y, z = (np.interp(depths, md, each) for each in line(azimuth, 90 - inclination).T)
        down = minimum_curvature(md, inclination, azimuth % 360)[0]
        vertical = CubicHermiteSpline(md, down, np.cos(np.radians(inclination)))(depths)
        return (
            np.degrees(np.arctan2(y, x)) % 360,
            np.degrees(np.arctan2(np.hypot(x, y), z)),
            vertical,
        )
