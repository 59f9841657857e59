"""A medium's velocities over all directions."""

from typing import TYPE_CHECKING

import numpy as np

from ..geometry._lines import unit_vectors
from ..medium import Medium
from ..medium._medium import require_medium
from . import _net
from ._canvas import PAGE, bands, canvas

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def velocities(medium: Medium, *, title: str = "") -> "Figure":
    """Draw stereonets of a rock's three phase velocities, and of its splitting.

    Parameters
    ----------
    medium : Medium
        The rock.
    title : str, optional
        The figure's title.

    Returns
    -------
    matplotlib.figure.Figure
        The bars on the last net are the fast polarisations.
    """
    directions = _net.hemisphere()
    speeds = require_medium("medium", medium).waves(directions).phase_velocity
    fields = [*np.moveaxis(speeds, -1, 0), medium.splitting(directions, 1).anisotropy]
    names = "P (m/s)", "Fast S (m/s)", "Slow S (m/s)", "Splitting (%)"
    figure = canvas(PAGE, 7.2, title)
    for axes, values, name in zip(figure.subplots(2, 2).flat, fields, names, strict=True):
        _net.color_bar(
            axes, bands(axes, *_net.project(directions), values, _net.levels_of(values)), name
        )
        _net.frame(axes, name.partition(" (")[0])
    across, up = np.meshgrid(*[np.linspace(-0.98, 0.98, 15)] * 2)
    inside = np.hypot(across, up) < 0.96
    rays = _net.unproject(across[inside], up[inside])
    centre = _net.project(rays)
    along = (
        _net.project(unit_vectors("rays", rays + 1e-4 * medium.splitting(rays, 1).polarization))
        - centre
    )
    along *= 0.05 / np.hypot(*along)
    for color, width in ("white", 2.6), ("black", 1.2):
        axes.plot(*np.stack([centre - along, centre + along], axis=1), color=color, lw=width)
    return figure
