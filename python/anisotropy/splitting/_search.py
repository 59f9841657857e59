"""The grid of a search, checked and turned into samples for the kernels."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, is_scalar, limit_result, number, pair, per_item, positive, series
from .._errors import InputError

MIN_WINDOW = 4
MAX_WINDOW = 2**20
MAX_LAGS = 20_000
STATUSES = np.array(
    ["ok", "not_finite", "dead_channel", "outside_record", "gap", "clipped", "glitch"]
)


@dataclass(frozen=True)
class Search:
    north: Array
    east: Array
    rate: float
    lags: int
    angle_step: float

    @classmethod
    def checked(
        cls,
        north: ArrayLike,
        east: ArrayLike,
        sampling_rate: float,
        max_delay: float,
        angle_step: float,
        *,
        fewest_lags: int = 1,
    ) -> Self:
        north, east = series(north=north, east=east)
        limit_result("the measurements", 64 * math.prod(north.shape[:-1]))
        rate = positive("sampling_rate", sampling_rate)
        lags = round(number("max_delay", max_delay, 0) * rate)
        if not fewest_lags <= lags <= MAX_LAGS:
            raise InputError(
                f"max_delay is {max_delay:g} s, which is {lags:,.0f} samples at a sampling_rate of "
                f"{rate:g} Hz. It must be {fewest_lags} to {MAX_LAGS:,} samples: give it in seconds"
            )
        return cls(north, east, rate, lags + 1, number("angle_step", angle_step, 0.01, 90))

    @property
    def batch(self) -> tuple[int, ...]:
        return self.north.shape[:-1]

    @property
    def angle_count(self) -> int:
        return math.ceil(180 / self.angle_step - 1e-9)

    @property
    def angles(self) -> Array:
        return self.angle_step * np.arange(self.angle_count) - 90

    @property
    def grid(self) -> tuple[Array, Array, float, int, int, float]:
        """The first arguments of every kernel."""
        return self.north, self.east, self.rate, self.lags, self.angle_count, self.angle_step

    def samples(self, seconds: Array) -> Array:
        """Sample numbers. NaN and times far outside the record stay outside it."""
        longest = 2.0**53 / self.rate
        return np.rint(
            np.nan_to_num(seconds, nan=-1e300).clip(-longest, longest) * self.rate
        ).astype(np.int64)

    def require_inside(self, name: str, begin: int, end: int) -> None:
        length = self.north.shape[-1]
        if begin < 0 or end + self.lags - 1 > length:
            raise InputError(
                f"{name} and max_delay need {begin / self.rate:g} to "
                f"{(end + self.lags - 1) / self.rate:g} s, but the record runs from 0 to "
                f"{length / self.rate:g} s. Times are seconds after the first sample"
            )

    def require_length(self, name: str, length: int) -> None:
        if not MIN_WINDOW <= length <= MAX_WINDOW:
            raise InputError(
                f"{name} must span {MIN_WINDOW} to {MAX_WINDOW:,} samples from start to end, "
                f"not {length:,} ({length / self.rate:g} s)"
            )

    def window(self, window: tuple[ArrayLike, ArrayLike]) -> tuple[Array, Array]:
        """The first sample of each record's window, and the one after its last."""
        edges = pair("window", window, "(start, end) in seconds after the first sample")
        # A window for all records is an argument; a record's own is part of that item.
        if all(map(is_scalar, edges)):
            begin, stop = (round(number("window", edge) * self.rate) for edge in edges)
            self.require_length("window", stop - begin)
            self.require_inside("window", begin, stop)
            count = math.prod(self.batch)
            return np.full(count, begin), np.full(count, stop)
        start, end = (per_item("window", edge, self.batch) for edge in edges)
        known = ~np.isnan(start + end)
        first, last = (np.where(known, self.samples(edge), -1) for edge in (start, end))
        if (lengths := (last - first)[known]).size:
            self.require_length("window", lengths.min())
            self.require_length("window", lengths.max())
        return first, last
