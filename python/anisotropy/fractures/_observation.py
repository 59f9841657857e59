"""What the fit needs of any method's results."""

import abc
import math
from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, common_shape, floats
from .._errors import InputError
from ..medium import Medium
from ..medium._medium import require_medium

MAX_MEASUREMENTS = 1_000_000


class Compared(NamedTuple):
    """One quantity, for each measurement. `errors` are NaN where none were given."""

    quantity: str
    observed: Array
    predicted: Array
    errors: Array


class Cover(NamedTuple):
    """Cracks that end at a `depth`, (models,), above a rock of these `moduli`."""

    depth: Array
    moduli: Array


class Observation(abc.ABC):
    """The measurements of one method. Each has one or more parts, such as an angle and a delay."""

    _kind: ClassVar[str]
    # Whether the data feel the crack density at all, and the rock's own speed.
    _elastic: ClassVar[bool] = True
    _absolute: ClassVar[bool] = False
    # Whether its paths rise to the surface, from below the cracks' base perhaps.
    _rises: ClassVar[bool] = False

    # (parts, measurements): which were measured. For each part: the group of parts whose errors
    # are widened together, or -1 for never; and whether its errors were given.
    _measured: Array
    _groups: tuple[int, ...]
    _given: tuple[bool, ...]
    _rows: Array
    _swarms: Array | None = None  # the same number for measurements that share a path

    def __init__(self, name: str | None, scale: str | None, host: Medium | None) -> None:
        for label, value in ("name", name), ("scale", scale):
            if not isinstance(value, str | None):
                raise InputError(f"{label} must be text, not {value!r:.60}")
        if host is not None:
            require_medium("host", host)
        self.name, self.host = name or self._kind, host
        self.scale = (scale or self._kind) if self._elastic else None

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self)} measurements, name={self.name!r})"

    def _keep(self, usable: Array, columns: dict[str, Array]) -> dict[str, Array]:
        if not usable.any():
            raise InputError(f"{self.name} has no usable measurement: each is NaN or incomplete")
        self._rows = np.flatnonzero(usable)
        return {name: column[usable] for name, column in columns.items()}

    def _check_against(self, host: Medium) -> None:  # noqa: B027
        """Refuses data whose units cannot be right in this rock."""

    def _seeds(self) -> Array:
        """Poles near minima too narrow for the global grid."""
        return np.empty((0, 3))

    def _chance(self, trials: Callable[[], Array]) -> float:
        """That numbers with no cause would show as strong a pattern; NaN if that cannot be said.

        `trials` gives the moduli of rocks that span the models.
        """
        return np.nan

    def _explained(self, normals: Array, moduli: Array, cover: Cover | None) -> float:
        """The share of the data that one model accounts for."""
        return np.nan

    @abc.abstractmethod
    def _residuals(self, normals: Array, moduli: Array, cover: Cover | None) -> Array:
        """In errors, shaped (models, choices, parts, measurements), and zero where not measured.

        `normals` is (models, sets, 3), and `moduli` is stiffness over density. There are several
        choices where a measurement belongs to any one of the sets.
        """

    @abc.abstractmethod
    def _compared(self, normals: Array, moduli: Array, cover: Cover | None) -> list[Compared]:
        """For a batch of one model."""


def flat(vectors: dict[str, Array], **values: ArrayLike | None) -> dict[str, Array]:
    """Copies of the arguments, broadcast together, with one row for each measurement."""
    numbers = {name: floats(name, np.nan if v is None else v) for name, v in values.items()}
    shapes = {name: vector.shape[:-1] for name, vector in vectors.items()}
    shape = common_shape(**shapes, **{name: array.shape for name, array in numbers.items()})
    if math.prod(shape) > MAX_MEASUREMENTS:
        raise InputError(
            f"{math.prod(shape):,} measurements are over the limit of {MAX_MEASUREMENTS:,} for one "
            "method: average them, or fit a part"
        )
    columns = {name: np.broadcast_to(a, shape).flatten() for name, a in numbers.items()}
    return columns | {
        name: np.broadcast_to(a, (*shape, 3)).reshape(-1, 3).copy() for name, a in vectors.items()
    }


def inverse_errors(name: str, errors: Array, measured: Array, guess: float) -> tuple[Array, bool]:
    """Weights, zero where nothing was measured, and whether errors were given.

    Without any, `guess` serves until the fit has found the scatter.
    """
    own = errors[measured]
    given = not (own.size and np.isnan(own).all())
    if given and not (own > 1e-15).all():
        raise InputError(
            f"{name} must be above zero for every measurement, or left out for all, but one is "
            f"{own[~(own > 1e-15)][0]:g}"
        )
    return measured / np.where(measured & given, errors, max(guess, 1e-15)), given


def shown_errors(weights: Array, given: bool) -> Array:
    return 1 / np.where(given & (weights > 0), weights, np.nan)
