"""The paper's four classes of model on the same picks."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Floats,
    Result,
    Seconds,
)
from .._warnings import collected
from ._descent import SHADOW_COST
from ._fault import FaultZone
from ._invert import Inversion, chosen_parameters, fit, require_zone
from ._problem import Picks
from ._profiles import Uniform

if TYPE_CHECKING:
    import pandas as pd


class Comparison(Result):
    """The classes of model, best first.

    `score` is the Bayesian information criterion less the best one's: over 10 is decisive. It
    charges each pick in shadow as the worst pick of any class. `fits` holds each `Inversion`.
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
            }
        )


@labelled()
def compare(
    model: FaultZone,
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
    """Fits and ranks isotropic and aligned cracks, each uniform and with the model's profile.

    The arguments are those of `invert`. Each class fits those of the parameters that it has.
    """
    zone, picks = require_zone(model), Picks.checked(sources, receivers, times, wave, errors)
    if isinstance(zone.crack_density, Uniform):
        raise InputError("the comparison needs a model whose crack_density is a profile")
    names, bounds = chosen_parameters(zone, parameters, bounds)
    peak = zone.crack_density(zone._model.distances).max()
    classes = {
        "uniform isotropic": (False, 0.0, ["vp", "vs"]),
        "varying isotropic": (False, zone.crack_density, names),
        "uniform aligned": (
            True,
            peak / 2,
            ["vp", "vs", "peak", *(n for n in names if "dip" in n)],
        ),
        "varying aligned": (True, zone.crack_density, names),
    }
    fits = {}
    with collected():  # a wrong class strays far
        for name, (aligned, profile, free) in classes.items():
            start = dataclasses.replace(zone, aligned=aligned, crack_density=profile)
            own = {key: limits for key, limits in bounds.items() if key in free and free is names}
            fits[name] = fit(start, picks, free, own, loss, thread_count(workers))
    used = ~np.isnan(picks.times)
    off = np.abs(
        [
            each.residuals.ravel() / (1 if picks.errors is None else picks.errors)
            for each in fits.values()
        ]
    )[:, used]
    off = np.nan_to_num(off, nan=np.nanmax(off, initial=0 if picks.errors is None else SHADOW_COST))
    squares = off**2 if loss == "linear" else 4 * np.log1p(off**2 / 4)
    score = used.sum() * np.log(squares.mean(axis=1) + 1e-300) + np.log(used.sum()) * np.array(
        [len(f.names) for f in fits.values()]
    )
    ranked = [list(fits)[index] for index in np.argsort(score)]
    return Comparison(
        names=tuple(ranked),
        rms=np.array([fits[name].rms for name in ranked]),
        score=np.sort(score) - score.min(),
        fits=tuple(fits[name] for name in ranked),
    )
