"""What the kernels need of any model."""

import abc
import functools

import numpy as np

from .. import _core
from .._arguments import Array
from .._errors import InputError
from ..medium._transverse import squared_speeds

WAVES = ("P", "SV", "SH")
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
