"""What the tracer needs of any model."""

import abc
from typing import Any

import numpy as np

from .. import _core
from .._arguments import Array
from .._errors import InputError

WAVES = ("P", "SV", "SH")
# Where A11, A33, A13, A44 and A66 stand in a Voigt matrix.
ROWS, COLUMNS = [0, 2, 0, 3, 5], [0, 2, 2, 3, 5]


class Model(abc.ABC):
    """Has a frame of its own, whose axes are the columns of `_frame` and whose zero is `origin`."""

    origin: Array
    _frame: Array

    def _local(self, points: Array) -> Array:
        return (points - self.origin) @ self._frame

    @abc.abstractmethod
    def _kernel(self) -> _core.RayModel: ...

    @abc.abstractmethod
    def _sampled(self) -> Array:
        """Moduli, (n, 5), that span the model's range."""

    @abc.abstractmethod
    def _at(self, points: Array) -> tuple[Array, Array]:
        """The moduli and the geographic symmetry axis at geographic points."""

    @abc.abstractmethod
    def _velocity_gradient(self, wave: str) -> float: ...

    def _holds(self, local: Array) -> Array:
        return np.ones(local.shape[:-1], bool)


def squared_speeds(moduli: Array, wave: str, along: Any) -> Array:
    """Phase velocity squared, where `along` is the squared cosine of the angle from the axis."""
    a11, a33, a13, a44, a66 = np.moveaxis(moduli, -1, 0)
    across = 1 - along
    if wave == "SH":
        return a66 * across + a44 * along
    root = np.sqrt(
        ((a11 - a44) * across - (a33 - a44) * along) ** 2 + 4 * (a13 + a44) ** 2 * across * along
    )
    return ((a11 + a44) * across + (a33 + a44) * along + (root if wave == "P" else -root)) / 2


def is_stable(moduli: Array) -> Array:
    a11, a33, a13, a44, a66 = np.moveaxis(moduli, -1, 0)
    return (np.minimum(a44, a66) > 0) & (a33 > 0) & ((a11 - a66) * a33 > a13**2)


def slowest(model: Model, wave: str) -> float:
    """The least speed of a wave in a model in which it can be traced."""
    moduli = model._sampled()
    if wave != "SH" and (moduli[:, :2].min(axis=1) <= 1.001 * moduli[:, 3]).any():
        raise InputError(
            "P is as slow as SV along or across the axis somewhere in this model, and there the "
            "two cannot be traced apart: lower the crack density"
        )
    return float(
        np.sqrt(min(squared_speeds(moduli, wave, along).min() for along in (0, 0.3, 0.6, 1)))
    )
