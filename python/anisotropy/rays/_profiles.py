"""Crack density against distance from the fault, in metres along its normal.

A profile is called with distances. `peak` is the whole density on the fault, background included.
"""

import dataclasses
import math
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, finite, floats, number
from .._errors import InputError
from .._labels import labelled_fields

# The range of each parameter, which also bounds an inversion.
RANGES = {
    "peak": (0.0, 1.0),
    "background": (0.0, 1.0),
    "width": (1e-4, 1e6),
    "exponent": (1.0, 20.0),
    "hanging_edge": (0.0, 1e6),
    "foot_edge": (0.0, 1e6),
    "hanging_gradient": (0.0, 1e3),
    "foot_gradient": (0.0, 1e3),
    "rounding": (1e-4, 1e6),
}


@dataclass(frozen=True)
class Profile:
    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            object.__setattr__(
                self, field.name, number(field.name, getattr(self, field.name), *RANGES[field.name])
            )

    def __call__(self, distance: ArrayLike) -> Array:
        return self._density(floats("distance", distance))[()]

    def _density(self, distance: Array) -> Array:
        raise NotImplementedError

    def _knots(self) -> Array:
        """Distances between which a cubic matches the profile, and beyond which it is constant."""
        raise NotImplementedError

    def _scale(self) -> float:
        """The width of its narrowest bump."""
        return getattr(self, "width", math.inf)


@dataclass(frozen=True)
class Uniform(Profile):
    peak: float

    def _density(self, distance: Array) -> Array:
        return self.peak + 0 * distance

    def _knots(self) -> Array:
        return np.array([-1.0, 1.0])


@dataclass(frozen=True)
class _Halo(Profile):
    peak: float
    width: float
    _: KW_ONLY
    background: float = 0.0

    def _bell(self, distance: Array | float) -> Array:
        share = np.minimum(np.abs(distance) / self.width, 30)
        return self.background + (self.peak - self.background) * np.exp(-(share**2))

    def _ramp(self, distance: Array, exponent: float) -> Array:
        share = np.maximum(1 - np.abs(distance) / self.width, 0)
        return self.background + (self.peak - self.background) * share**exponent


@dataclass(frozen=True)
class Gaussian(_Halo):
    r"""A crack density that falls away from a fault as :math:`\exp(-d^2 / w^2)`.

    Parameters
    ----------
    peak : float
        The density on the fault.
    width : float
        The distance :math:`w`, in metres.
    background : float, default: 0
        The density far from the fault.
    """

    def _density(self, distance: Array) -> Array:
        return self._bell(distance)

    def _knots(self) -> Array:
        return self.width * np.linspace(-5, 5, 161)


@dataclass(frozen=True)
class Linear(_Halo):
    """A crack density that falls in a straight line on each side of a fault.

    Parameters
    ----------
    peak : float
        The density on the fault.
    width : float
        Metres from the fault at which the fall ends.
    background : float, default: 0
        The density beyond that.
    """

    def _density(self, distance: Array) -> Array:
        return self._ramp(distance, 1)

    def _knots(self) -> Array:
        return self.width * np.array([-1.0, 0, 1])


@dataclass(frozen=True)
class PowerLaw(_Halo):
    """A crack density that falls away from a fault as :math:`(1 - |d| / w)^k`.

    Parameters
    ----------
    peak, width, background : float
        As in `Linear`. The width is :math:`w`.
    exponent : float
        The power :math:`k`, which is 1 or more.
    """

    exponent: float

    def _density(self, distance: Array) -> Array:
        return self._ramp(distance, self.exponent)

    def _knots(self) -> Array:
        half = np.sin(np.linspace(0, np.pi / 2, 65))
        return self.width * np.concatenate([-half[:0:-1], half])


@dataclass(frozen=True, kw_only=True)
class Composite(_Halo):
    """A Gaussian core between two edges, and a straight fall to the background in each wall.

    With the host's two velocities, these are the eight parameters of Leary, Li & Aki (1987). The
    hanging wall is the side that the fault's normal points to.

    Parameters
    ----------
    peak, width, background : float
        As in `Gaussian`.
    hanging_edge, foot_edge : float
        Metres from the fault at which the core ends. Both are positive.
    hanging_gradient, foot_gradient : float
        The fall in density for each metre beyond those edges.
    rounding : float, default: 3
        Metres on each side of a corner over which it is rounded.
    """

    hanging_edge: float
    foot_edge: float
    hanging_gradient: float
    foot_gradient: float
    rounding: float = 3.0

    def _scale(self) -> float:
        return max(self.width, self.rounding)

    def _corners(self) -> list[tuple[float, float]]:
        """Where the slope jumps before rounding, and by how much."""
        corners = []
        for side, edge, fall in (
            (1, self.hanging_edge, self.hanging_gradient),
            (-1, self.foot_edge, self.foot_gradient),
        ):
            height = float(self._bell(edge)) - self.background
            fall = fall if height > 0 else 0
            corners.append((side * edge, 2 * edge / self.width**2 * height - fall))
            if fall > 1e-9 * height:
                corners.append((side * (edge + height / fall), fall))
        return corners

    def _density(self, distance: Array) -> Array:
        held = distance.clip(-self.foot_edge, self.hanging_edge)
        fall = np.where(distance > 0, self.hanging_gradient, -self.foot_gradient) * (
            distance - held
        )
        core = self._bell(held)
        density = np.maximum(core - fall, np.minimum(core, self.background))
        for place, jump in self._corners():
            density = density + jump * np.maximum(
                self.rounding - np.abs(distance - place), 0
            ) ** 2 / (4 * self.rounding)
        return density

    def _knots(self) -> Array:
        core = self.width * np.linspace(-5, 5, 161)
        corners = [
            place + step * self.rounding for place, _ in self._corners() for step in (-1, 0, 1)
        ]
        return np.append(core[(core > -self.foot_edge) & (core < self.hanging_edge)], corners)


@labelled_fields
@dataclass(frozen=True, init=False)
class Tabulated(Profile):
    """Your own crack densities, joined by monotone cubics, and constant beyond the ends.

    Parameters
    ----------
    distances : array_like, shape (n,)
        Rising metres from the fault, positive on the side that its normal points to.
    densities : array_like, shape (n,)
        The crack density at each.
    """

    distances: tuple[float, ...]
    densities: tuple[float, ...]

    def __init__(self, distances: ArrayLike, densities: ArrayLike) -> None:
        x = finite("distances", distances)
        y = finite("densities", densities)
        if x.ndim != 1 or x.shape != y.shape or not 2 <= len(x) <= 100_000:
            raise InputError(
                "distances and densities must be lists of one length, 2 to 100,000, not "
                f"{x.shape} and {y.shape}"
            )
        if np.diff(x).min() < 1e-4 or np.abs(x).max() > 1e7 or not 0 <= y.min() <= y.max() <= 1:
            raise InputError("distances must rise, in metres, and densities must lie from 0 to 1")
        object.__setattr__(self, "distances", tuple(x.tolist()))
        object.__setattr__(self, "densities", tuple(y.tolist()))

    def _density(self, distance: Array) -> Array:
        from scipy.interpolate import PchipInterpolator

        x, y = self.distances, self.densities
        # A level piece at each end makes the slope there zero.
        joined = PchipInterpolator([x[0] - 1, *x, x[-1] + 1], [y[0], *y, y[-1]])
        return joined(distance.clip(x[0], x[-1]))

    def _knots(self) -> Array:
        return np.array(self.distances)

    def _scale(self) -> float:
        return 2 * np.diff(self.distances).min()


def cubics(profile: Profile) -> tuple[Array, Array]:
    """The profile as breaks and, for each piece, the coefficients of rising powers."""
    breaks = np.unique(profile._knots())
    breaks = breaks[np.append(True, np.diff(breaks) > 1e-9 * min(profile._scale(), 1))]
    shares = np.array([0, 0.25, 0.75, 1])
    lengths = np.diff(breaks)[:, None]
    values = profile(breaks[:-1, None] + lengths * shares)
    pieces = np.linalg.solve(np.vander(shares, increasing=True), (values - values[:, :1]).T).T
    pieces[:, 0] = values[:, 0]
    return breaks, pieces / lengths ** np.arange(4)
