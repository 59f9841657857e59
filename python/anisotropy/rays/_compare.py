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

    `score` is the Bayesian information criterion less the best one's: over 10 is decisive. It
    charges each pick with no time as the worst pick of any class. `fits` holds each `Inversion`.
    """

    _batch_field = "score"
    _summary = ("names", "rms", "score")

    names: tuple[str, ...]
    rms: Seconds
    score: Floats
    fits: tuple[Inversion, ...]

    def to_frame(self) -> "pd.DataFrame":
        """A table with one row for each class."""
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
    """Fit isotropic and anisotropic classes of model to the same picks, and rank them.

    A `Medium` or `Layers` is fitted as "isotropic" and as "anisotropic". A `FaultZone` is fitted
    as Leary, Li & Aki's four classes: isotropic and aligned cracks, each uniform and with the
    model's profile. The arguments are those of `invert`. Each class fits those of the parameters
    that it has.

    Returns
    -------
    Comparison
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
