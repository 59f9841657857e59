"""Processed logs and deviation surveys, as tables or LAS files."""

from typing import Any

import numpy as np

from ..._arguments import Array
from ..._errors import InputError
from ...geometry import line
from .._account import Inputs
from .._formats.units import factor
from .layout import Layout
from .reader import read_table
from .table import Table

LOG_CURVES = (
    "fast anisotropy fast_slowness slow_slowness min_cross_energy max_cross_energy status accepted "
    "hole_azimuth inclination"
)
_LOG = Layout(
    name="log",
    required="measured_depth",
    optional=f"{LOG_CURVES} repeat well",
    along="measured_depth",
)
_SURVEY = Layout(
    name="survey",
    required="measured_depth inclination hole_azimuth",
    optional="depth well",
    along="measured_depth",
)
# Degrees a metre. Long- and medium-radius wells build at under 20° in 30 m.
_SHARPEST_TURN = 20 / 30
_DISAGREEMENT = 5.0  # degrees of inclination, which is far more than either tool's error
_FLAGS = dict.fromkeys(["true", "1", "1.0", "yes", "y", "t"], True)
_FLAGS |= dict.fromkeys(["false", "0", "0.0", "no", "n", "f", ""], False)


def require_one_well(table: Table) -> None:
    wells = list(dict.fromkeys(filter(None, table["well"])))
    if len(wells) > 1:
        table.fail(
            table["well"].index(wells[1]),
            f"well {wells[1]} follows well {wells[0]}. Give one well's rows, or take all as one "
            f"well's with --column ignore={table.title('well')}",
        )


def flags(table: Table, name: str) -> Array:
    for cell in dict.fromkeys(table[name]):
        if cell.lower() not in _FLAGS:
            table.fail(table[name].index(cell), f"{name} must be true or false, not {cell!r:.40}")
    true = {cell for cell in set(table[name]) if _FLAGS[cell.lower()]}
    return np.fromiter(map(true.__contains__, table[name]), bool, len(table))


def usable(table: Table) -> Array:
    """Which rows are ok, and do not repeat another pass of a log."""
    good = {cell for cell in set(table["status"]) if cell.lower() in ("", "ok")}
    found = np.fromiter(map(good.__contains__, table["status"]), bool, len(table))
    return found & ~flags(table, "repeat") if "repeat" in table else found


def doubt_hole_azimuth(table: Table) -> None:
    """In a log, a bare azimuth may be the tool's or the fast wave's."""
    if table.is_loose("hole_azimuth") and np.nan_to_num(table["inclination"]).any():
        table.doubt(
            f"{table.title('hole_azimuth')} is taken as the hole's azimuth. If that is right, say "
            "so with --column hole_azimuth=NAME"
        )


def doubt_depth_units(*tables: Table | None) -> None:
    """A well's tables tend to share a unit, so that one in feet casts doubt on one with none."""
    depths = [(each, each.meaning("measured_depth")) for each in tables if each is not None]
    units = [(table, meaning.unit) for table, meaning in depths if meaning]
    others = [table for table, unit in units if unit and factor("length", unit) != 1]
    for table, unit in units if others else ():
        if not unit:
            table.doubt(
                f"{table.title('measured_depth')} has no unit, and is taken to be in m, but the "
                f"depths of {others[0].source} are not. Put the unit in the header, as in depth_ft"
            )


def log_table(source: Any, inputs: Inputs) -> Table:
    table = read_table(source, _LOG, inputs)
    split = table["fast_slowness"] + table["slow_slowness"]
    if np.isnan(table["fast"]).all() and np.isnan(split).all():
        raise InputError(
            f"{table.source} lacks the fast shear azimuth (fast_deg, FSH_AZIM_OVERALL, "
            "FSHA_OVERALL or FACR): name its curve with --column fast=NAME. Dipole slownesses that "
            "were not rotated cannot give it"
        )
    require_one_well(table)
    return table


def _stations(table: Table) -> Array:
    """Depth, inclination, azimuth and any true vertical depth, from the top down."""
    vertical = np.full(len(table), np.nan) if table.is_loose("depth") else table["depth"]
    rows = np.column_stack([table[n] for n in ("measured_depth", "inclination", "hole_azimuth")])
    rows[rows[:, 1] == 0, 2] = 0  # an upright hole has no azimuth
    for row in np.flatnonzero(np.isnan(rows).any(axis=1) & ~np.isnan(rows).all(axis=1)):
        table.fail(row, "a station needs its depth, inclination and azimuth")
    rows = np.column_stack([rows, vertical])[~np.isnan(rows[:, 0])]
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    rows = rows[np.diff(rows[:, :3], axis=0, prepend=np.nan).any(axis=1)]
    if not len(rows) or rows[0, 0] < 0 or (np.diff(rows[:, 0]) == 0).any():
        raise InputError(f"{table.source} must have stations at different depths, of zero or more")
    return rows


def _top(table: Table, first: Array) -> tuple[list[float], float | None]:
    """The station that is assumed at the surface, and the first one's vertical depth, if given."""
    depth, inclination, azimuth, vertical = first
    straight = depth * np.cos(np.radians(inclination))
    curved = depth * np.sinc(inclination / 180)
    begins_inclined = inclination > _SHARPEST_TURN * depth
    top: list[float] = [0, inclination, azimuth] if begins_inclined else [0, 0, 0]
    meaning = table.meaning("depth")
    if meaning and meaning.words & {"ss", "tvdss", "msl", "bsl", "sea"}:
        vertical = np.nan  # from another datum
    if abs(vertical) <= depth * 1.0001:
        table.note(f"it is tied in at {depth:g} m, with a vertical depth of {vertical:g} m")
        return top, vertical
    if not np.isnan(vertical):
        table.doubt(f"{table.title('depth')} exceeds the first station's depth, and is not used")
    if begins_inclined:
        table.note(f"the hole is taken to begin at {inclination:g}°")
    elif curved - straight > 1:
        table.doubt(
            f"it starts at {depth:g} m and {inclination:g}°, and the hole is taken to curve there "
            "from the vertical. Give that station's tvd, or a station at the surface"
        )
    return top, None


class WellPath:
    """A deviation survey, joined by minimum curvature. Beyond its end the hole runs straight."""

    def __init__(self, source: Any, inputs: Inputs | None = None) -> None:
        table = read_table(source, _SURVEY, inputs)
        require_one_well(table)
        rows = _stations(table)
        self.table = table
        self.stations, self.last = rows[:, :3], rows[-1, 0]
        self._rows, self._tie = self.stations, None
        if rows[0, 0] > 0:
            top, self._tie = _top(table, rows[0])
            self._rows = np.vstack([top, self.stations])

    def doubt_inclination_of(self, log: Table) -> None:
        if "inclination" not in log or log.is_loose("inclination"):
            return
        surveyed = self.at(log["measured_depth"])[1]
        apart = np.abs(log.unchecked("inclination") - surveyed)
        if 2 * (apart > _DISAGREEMENT).sum() > np.isfinite(apart).sum():
            log.doubt(
                f"{log.title('inclination')} differs from the survey's inclination by about "
                f"{np.nanmedian(apart):.0f}°. Either the survey's depths are not the log's, or the "
                "fast azimuths were found with the wrong inclination"
            )

    def from_head(self) -> Array:
        """The stations, with one at the well head."""
        return self._rows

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
        if self._tie is not None:
            down[1:] += self._tie - down[1]
        vertical = CubicHermiteSpline(md, down, np.cos(np.radians(inclination)))(depths)
        return (
            np.degrees(np.arctan2(y, x)) % 360,
            np.degrees(np.arctan2(np.hypot(x, y), z)),
            vertical,
        )
