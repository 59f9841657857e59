"""Classes of model, fitted to the same picks and ranked."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import thread_count
from .._labels import labelled
from .._result import (
    Floats,
    Result,
    Seconds,
)
from .._warnings import collected
from ..medium import Medium
from ._descent import SHADOW_COST
from ._fault import FaultZone
from ._invert import Inversion, chosen_parameters, family_of, fit
from ._layers import Layers
from ._picks import Picks
from ._statics import STATICS
from ._uncertainty import SUREST

if TYPE_CHECKING:
    import pandas as pd


class Comparison(Result):
    """The classes of model, best first.

    Attributes
    ----------
    names : tuple of str
        The classes.
    rms : ndarray
        Each one's rms residual, in seconds.
    score : ndarray
        Its Bayesian information criterion, less the best one's. Over 10 is decisive.
    fits : tuple of Inversion
        Each one's fit.
    """

    _batch_field = "score"
    _summary = ("names", "rms", "score")

    names: tuple[str, ...]
    rms: Seconds
    score: Floats
    fits: tuple[Inversion, ...]

    def to_frame(self) -> "pd.DataFrame":
        """Make a table.

        Returns
        -------
        pandas.DataFrame
            With one row for each class.
        """
        import pandas as pd

        table = {"model": self.names, "rms_s": self.rms, "score": self.score}
        return pd.DataFrame(
            table
            | {
                "parameters": [len(f.names) for f in self.fits],
                "shadowed": [f.shadowed for f in self.fits],
                "status": [f.status for f in self.fits],
            }
        )


@labelled()
def compare(
    model: Medium | Layers | FaultZone,
    sources: ArrayLike,
    receivers: ArrayLike,
    times: ArrayLike,
    *,
    wave: Any = "P",
    errors: ArrayLike | None = None,
    parameters: Sequence[str] | None = None,
    bounds: Mapping[str, tuple[float, float]] | None = None,
    loss: str = "linear",
    workers: int = 1,
) -> Comparison:
    r"""Fit isotropic and anisotropic classes of model to the same picks, and rank them.

    A `Medium` or `Layers` is fitted as "isotropic" and as "anisotropic". A `FaultZone` is fitted as
    the four classes of Leary, Li & Aki (1987): isotropic and aligned cracks, each uniform and with
    the model's profile.

    Parameters
    ----------
    model, sources, receivers, times, wave, errors, parameters, bounds, loss, workers
        As in `invert`. Each class fits those of the parameters that it has.

    Returns
    -------
    Comparison

    Notes
    -----
    For :math:`n` picks and :math:`k` parameters, the criterion is

    .. math:: n \ln (\chi^2 / n) + k \ln n.

    A pick that has no time is charged as the worst pick of any class. Layers that no class has can
    pass for anisotropy, so look at each fit's status too.

    Examples
    --------
    >>> from anisotropy import rays
    >>> shale = Medium.from_thomsen(3000, 1500, 2400, epsilon=0.2, delta=0.1)
    >>> well = np.outer(np.linspace(0, 200, 9), [0, 0, 1])
    >>> sources, receivers = well[:, None], well + [80, 0, 0]
    >>> times = rays.first_arrivals(shale, sources, receivers, paired=True).time
    >>> compare(Medium.isotropic(3300, 1500, 2400), sources, receivers, times).names
    ('anisotropic', 'isotropic')
    """
    picks = Picks.checked(sources, receivers, times, wave, errors)
    family = family_of(model, picks, thread_count(workers))
    names, bounds = chosen_parameters(family, parameters, bounds)
    statics = [name for name in names if name in STATICS]
    names = [name for name in names if name not in STATICS]
    fits = {}
    with collected():  # a wrong class strays far
        for name, (rival, free) in family.rivals(names).items():
            own = {key: limits for key, limits in bounds.items() if key in free}
            fits[name] = fit(rival, free + statics, {} if "uniform" in name else own, loss)
    used = ~np.isnan(picks.times)
    off = np.abs(
        [
            each.residuals.ravel() / (1 if picks.errors is None else picks.errors)
            for each in fits.values()
        ]
    )[:, used]
    off = np.nan_to_num(off, nan=np.nanmax(off, initial=0 if picks.errors is None else SHADOW_COST))
    squares = off**2 if loss == "linear" else 4 * np.log1p(off**2 / 4)
    # Below the model's own accuracy, one class is as good as another.
    scale = picks.times if picks.errors is None else picks.times / picks.errors
    least = SUREST**2 * np.mean(scale[used] ** 2) + 1e-300
    counts = np.array([len(each.names) for each in fits.values()])
    score = (
        used.sum() * np.log(np.maximum(squares.mean(axis=1), least)) + np.log(used.sum()) * counts
    )
    ranked = [list(fits)[index] for index in np.argsort(score)]
    return Comparison(
        names=tuple(ranked),
        rms=np.array([fits[name].rms for name in ranked]),
        score=np.sort(score) - score.min(),
        fits=tuple(fits[name] for name in ranked),
    )
