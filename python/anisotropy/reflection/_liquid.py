"""A liquid on one side of an interface."""

from dataclasses import dataclass

import numpy as np

from .._arguments import Array, number


@dataclass(frozen=True)
class Liquid:
    """A liquid, such as water, for `coefficients` and `response`.

    It slips along the interface, and its shear waves' coefficients are zero.

    Parameters
    ----------
    vp : float
        Its speed of sound, in m/s.
    density : float
        In kg/m³.
    """

    vp: float
    density: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "vp", number("a liquid's vp, in m/s,", self.vp, 20, 3e4))
        object.__setattr__(self, "density", number("a liquid's density", self.density, 0.1, 3e4))

    @property
    def stiffness(self) -> Array:
        """The Voigt matrix, shaped (6, 6), in Pa."""
        return np.pad(np.full((3, 3), self.density * self.vp**2), (0, 3))
