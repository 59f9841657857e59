"""What the kernels need of any model."""

import abc
import functools
from typing import Any

import numpy as np

from .. import _core
from .._arguments import Array
from .._errors import InputError

WAVES = ("P", "SV", "SH")
# Where A11, A33, A13, A44 and A66 stand in a Voigt matrix.
ROWS, COLUMNS = [0, 2, 0, 3, 5], [0, 2, 2, 3, 5]
FAR = 2e12  # metres; farther than any point that is accepted


class Model(abc.ABC):
    """Has a frame of its own, whose axes are the columns of `_frame` and whose zero is `origin`."""

    origin: Array
    _frame: Array

    def _local(self, points: Array) -> Array:
        return (points - self.origin) @ self._frame

    @property
    @abc.abstractmethod
    def _uniform(self) -> tuple[Array, Array] | None:
        """If it is all one rock, its moduli and its axis in the model's own frame."""

    @abc.abstractmethod
    def _sampled(self) -> Array:
        """Moduli, (n, 5), that span the model's range."""

    @abc.abstractmethod
    def _at(self, points: Array) -> tuple[Array, Array]:
        """The moduli and the geographic symmetry axis at geographic points."""

    def _holds(self, local: Array) -> Array:
        return np.ones(local.shape[:-1], bool)

    @functools.cached_property
    def _slowest(self) -> dict[str, float]:
        return {}


class Smooth(Model):
    """A model with no interface, through which rays can be shot."""

    @abc.abstractmethod
    def _kernel(self) -> _core.RayModel: ...

    @abc.abstractmethod
    def _velocity_gradient(self, wave: str) -> float: ...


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


def thomsen_moduli(vp: Array, vs: Array, epsilon: Array, delta: Array, gamma: Array) -> Array:
    """The moduli, (..., 5). A13 is NaN where δ is too low for any rock."""
    a33, a44 = vp**2, vs**2
    with np.errstate(invalid="ignore"):
        a13 = np.sqrt((a33 - a44) * (2 * delta * a33 + a33 - a44)) - a44
    moduli = a33 * (1 + 2 * epsilon), a33, a13, a44, a44 * (1 + 2 * gamma)
    return np.stack(np.broadcast_arrays(*moduli), axis=-1)


def is_isotropic(moduli: Array) -> Array:
    a11, a33, a13, a44, a66 = np.moveaxis(moduli, -1, 0)
    return np.abs(a11 - a33) + np.abs(a13 + 2 * a44 - a33) + np.abs(a66 - a44) < 1e-10 * a33


def is_stable(moduli: Array) -> Array:
    a11, a33, a13, a44, a66 = np.moveaxis(moduli, -1, 0)
    return (np.minimum(a44, a66) > 0) & (a33 > 0) & ((a11 - a66) * a33 > a13**2)


def require_apart(moduli: Array, wave: str) -> None:
    if wave != "SH" and (moduli[:, :2].min(axis=1) <= 1.001 * moduli[:, 3]).any():
        raise InputError(
            "P is as slow as SV along or across the axis somewhere in this model, and there the "
            "two cannot be traced apart: lower the crack density"
        )


def slowest(model: Model, wave: str) -> float:
    """The least speed of a wave in a model in which it can be traced."""
    if wave not in model._slowest:
        moduli = model._sampled()
        require_apart(moduli, wave)
        least = min(squared_speeds(moduli, wave, along).min() for along in (0, 0.3, 0.6, 1))
        model._slowest[wave] = float(np.sqrt(least))
    return model._slowest[wave]
