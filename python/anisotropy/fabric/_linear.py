"""Least squares over a batch of specimens, for any set of terms."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, floats, limit_result, series
from .._errors import InputError
from ..geometry._lines import unit_vectors

MAX_READINGS = 100_000
_SHARED, _OWN, _TOO_FEW = range(3)
_STATUSES = np.array(["ok", "ok", "too_few"])


@dataclass(frozen=True)
class Readings:
    values: Array
    weights: Array  # (readings,), or flat (specimens, readings)

    @property
    def batch(self) -> tuple[int, ...]:
        return self.values.shape[:-1]


def checked_directions(directions: ArrayLike) -> Array:
    units = unit_vectors("directions", directions)
    if units.ndim != 2 or len(units) > MAX_READINGS:
        raise InputError(
            f"directions must have shape (at most {MAX_READINGS:,}, 3), not {units.shape}"
        )
    if np.isnan(units).any():
        raise InputError(f"direction {np.isnan(units[:, 0]).argmax()} is zero or not finite")
    return units


def checked_readings(velocities: ArrayLike, weights: ArrayLike | None, count: int) -> Readings:
    (values,) = series(velocities=velocities)
    if values.shape[-1] != count:
        raise InputError(
            f"velocities must have shape (..., {count}), one for each direction, not {values.shape}"
        )
    given = np.ones(count) if weights is None else np.nan_to_num(floats("weights", weights))
    if (given < 0).any():
        raise InputError(f"weights must not be negative, but one is {given.min():g}")
    try:
        given = np.broadcast_to(given, values.shape if given.ndim > 1 else count)
    except ValueError:
        raise InputError(
            f"weights must have shape ({count},) or {values.shape}, not {given.shape}"
        ) from None
    given = given / np.maximum(given.max(axis=-1, keepdims=True), 1e-300)
    return Readings(values, given.reshape(-1, count) if given.ndim > 1 else given)


def rank(design: Array) -> int:
    # Directions given to a hundredth of a degree must not seem to leave their plane.
    return int(np.linalg.matrix_rank(design, rtol=1e-3)) if len(design) else 0


def predicted(coefficients: Array, terms: Array) -> Array:
    """Shaped as the batch of coefficients, then as the batch of terms."""
    limit_result("the predictions", coefficients[..., 0].size * terms[..., 0].size)
    return np.inner(coefficients, terms)


def used(design: Array, readings: Readings) -> Array:
    return design[readings.weights > 0] if readings.weights.ndim == 1 else design


def solve(design: Array, readings: Readings, threads: int) -> dict[str, Array]:
    """The kernel's flat results, with `cofactors` (AᵀWA)⁻¹, `variance`, `freedom` and `status`."""
    terms = design.shape[1]
    limit_result("the fits", (terms + 6) ** 2 * math.prod(readings.batch))
    out = _core.least_squares(design, readings.values, readings.weights, threads)
    solution = out.pop("solution")
    cofactors = out["cofactors"]
    if readings.weights.ndim == 1:
        shared = np.linalg.pinv(design.T * readings.weights @ design)
        if solution.any():
            cofactors[solution == _SHARED] = shared
        else:
            out["cofactors"] = np.broadcast_to(shared, cofactors.shape)
    cofactors[solution == _TOO_FEW] = np.nan
    out["freedom"] = out["count"] - terms
    out["variance"] = out["weighted_squares"] / np.where(out["freedom"] > 0, out["freedom"], np.nan)
    return out | {"status": _STATUSES[solution]}
