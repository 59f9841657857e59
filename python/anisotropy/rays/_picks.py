"""Picks, and their times in a model."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import SMALLEST, Array, common_shape, floats, texts
from .._errors import InputError
from ..geometry._lines import vectors
from ._first import earliest
from ._model import WAVES, Model

DELAY = "SV-SH"


@dataclass(frozen=True)
class Picks:
    """Flat, with NaN times left in place. `errors` is None where they are not known."""

    sources: Array
    receivers: Array
    times: Array
    waves: Array
    errors: Array | None
    shape: tuple[int, ...]

    @classmethod
    def checked(
        cls,
        sources: ArrayLike,
        receivers: ArrayLike,
        times: ArrayLike,
        waves: Any,
        errors: ArrayLike | None,
    ) -> Self:
        ends = vectors("sources", sources), vectors("receivers", receivers)
        each = (
            floats("times", times),
            texts("wave", waves),
            floats("errors", 1 if errors is None else errors),
        )
        shapes = dict(zip(("times", "wave", "errors"), (a.shape for a in each), strict=True))
        shape = common_shape(sources=ends[0].shape[:-1], receivers=ends[1].shape[:-1], **shapes)
        start, end = (np.broadcast_to(a, (*shape, 3)).reshape(-1, 3) for a in ends)
        time, wave, error = (np.broadcast_to(a, shape).ravel() for a in each)
        if unknown := set(wave.tolist()) - {*WAVES, DELAY}:
            raise InputError(
                f"wave must be P, SV, SH or {DELAY}, not {', '.join(sorted(unknown)):.60}"
            )
        used = ~np.isnan(time)
        if not (error[used] > SMALLEST).all() or np.isnan(start + end)[used].any():
            raise InputError(
                "every pick needs a finite source and receiver, and an error above zero"
            )
        return cls(start, end, time, wave, None if errors is None else error, shape)

    @property
    def used(self) -> Array:
        return ~np.isnan(self.times)

    def feel(self, *waves: str) -> bool:
        """Whether any pick depends on one of these waves."""
        return any(self._rows(wave).size for wave in waves)

    def _rows(self, wave: str) -> Array:
        own = (self.waves == wave) | ((self.waves == DELAY) & (wave != "P"))
        return np.flatnonzero(own & self.used)

    def predicted(self, model: Model, threads: int, changes: Array | None = None) -> Array:
        """First arrivals, with NaN where there is none or no pick was made.

        Given `changes` in the moduli at a fault zone's nodes, it is instead the change that each
        of them makes in each time. By Fermat's principle the paths stay put.
        """
        name, inner = ("time", ()) if changes is None else ("by_node", changes.shape[:1])
        total = np.zeros((len(self.times), *inner))
        total[~self.used] = np.nan
        for wave in WAVES:
            if not (rows := self._rows(wave)).size:
                continue
            ends = self.sources[rows], self.receivers[rows]
            found = earliest(model, *ends, wave, threads, changes=changes)[name]
            found[(self.waves[rows] == DELAY) & (wave == "SH")] *= -1
            total[rows] += found
        return total
