"""The whole grid of a search."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import limit_result, per_item, thread_count
from .._labels import labelled
from .._result import (
    Degrees,
    Floats,
    Result,
    Seconds,
    Texts,
    shaped,
)
from ._search import STATUSES, Search

if TYPE_CHECKING:
    import pandas as pd


class Surfaces(Result):
    """Each method's measure of fit, at every trial delay and fast direction.

    Attributes
    ----------
    angles, delays : ndarray
        The grid, in degrees and seconds.
    eigenvalue : ndarray, shape (..., delays, angles)
        The smaller eigenvalue of the corrected covariance.
    correlation : ndarray, shape (..., delays, angles)
        The absolute correlation of the fast and slow waves.
    transverse : ndarray, shape (..., delays, angles), or None
        The corrected variance normal to the polarisation, if one was given.
    variance : ndarray
        The two components' summed variance in the window.
    status : ndarray of str
        As in `Measurement`.
    """

    _shared = ("angles", "delays")
    _axes = dict.fromkeys(["eigenvalue", "correlation", "transverse"], ("delays", "angles"))
    _summary = ("angles", "delays", "status")

    angles: Degrees
    delays: Seconds
    eigenvalue: Floats
    correlation: Floats
    variance: Floats
    status: Texts
    transverse: Floats | None = None

    def to_frame(self) -> "pd.DataFrame":
        """Make a table.

        Returns
        -------
        pandas.DataFrame
            With one row for each node of each record.
        """
        import pandas as pd

        axes = [range(np.size(self.status)), self.delays, self.angles]
        index = pd.MultiIndex.from_product(axes, names=["record", "delay_s", "fast_deg"])
        names = ["eigenvalue", "correlation"]
        if self.transverse is not None:
            names.append("transverse")
        return pd.DataFrame({n: getattr(self, n).ravel() for n in names}, index).reset_index()


@labelled("north", "east")
def surfaces(
    north: ArrayLike,
    east: ArrayLike,
    sampling_rate: float,
    *,
    window: tuple[ArrayLike, ArrayLike],
    max_delay: float,
    angle_step: float = 1,
    polarization: ArrayLike | None = None,
    workers: int = 1,
) -> Surfaces:
    """Compute the surfaces that `measure` searches.

    At a delay of k samples, the fast component stays in the window, and the slow one is read k
    samples later from the record itself. Each loses its own mean, and covariances divide by n - 1.

    Parameters
    ----------
    north, east, sampling_rate, window, max_delay, angle_step, workers
        As in `measure`.
    polarization : array_like, optional
        The wave's azimuth before it was split, in degrees. It adds the transverse surface.

    Returns
    -------
    Surfaces

    Examples
    --------
    >>> from anisotropy.splitting import synthetic
    >>> north, east = synthetic(30, 0.01, 70, sampling_rate=1000, frequency=20)
    >>> surfaces(north, east, 1000, window=(0.4, 0.6), max_delay=0.025).eigenvalue.shape
    (26, 180)
    """
    search = Search.checked(north, east, sampling_rate, max_delay, angle_step, fewest_lags=0)
    known = polarization is not None
    nodes = search.lags * len(search.angles)
    limit_result("the surfaces", (2 + known) * nodes * np.prod(search.batch, dtype=float))
    direction = per_item(
        "polarization", np.nan if polarization is None else polarization, search.batch
    )
    out = _core.splitting_surfaces(
        *search.grid, *search.window(window), direction, known, thread_count(workers)
    )
    out["status"] = STATUSES[out["status"]]
    return Surfaces(
        angles=search.angles,
        delays=np.arange(search.lags) / search.rate,
        **shaped(search.batch, **out),
    )
