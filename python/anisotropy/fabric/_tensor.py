"""The second-rank velocity tensor."""

import dataclasses
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, probability, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Floats,
    Integers,
    Result,
    Texts,
    shaped,
)
from ..geometry import trend_plunge
from ..geometry._lines import unit_vectors
from ..geometry._rotations import checked_rotation
from ..medium._tensors import FIRST, SECOND, strain
from . import _confidence, _linear
from ._confidence import Ellipses, Significance
from ._plugs import solve_plugs


class Fabric(Result):
    """The velocity tensor of each specimen. Its values keep the readings' unit.

    Attributes
    ----------
    values : ndarray, shape (..., 3)
        The principal values V1, V2 and V3, largest first.
    axes : ndarray, shape (..., 3 axes, 3)
        Their unit vectors, by the downward end.
    anisotropy : ndarray
        200 (V1 - V3) / (V1 + V3), in per cent.
    degree, shape : ndarray
        Jelínek's (1981) Pj and Tj. Tj runs from -1 for a line to 1 for a plane, and is NaN for a
        sphere. Both are NaN if a principal value is not positive.
    residual : ndarray
        The mean absolute difference between the readings and the fit.
    v_max, v_min : ndarray
        The extreme readings.
    max_direction, min_direction : ndarray, shape (..., 3)
        Where those were made.
    tensor : ndarray, shape (..., 6)
        In the order xx, yy, zz, yz, xz, xy.
    sigma, degrees_of_freedom : ndarray
        The standard deviation of a reading of the greatest weight, and its degrees of freedom.
    cofactors : ndarray, shape (..., 6, 6)
        Multiplied by sigma², these are the covariance of `tensor`.
    status : ndarray of str
        "ok"; or "too_few", where the readings that are not missing cannot fix the tensor.
    """

    _summary = ("values", "anisotropy", "degree", "shape", "residual", "status")

    values: Floats
    axes: Floats
    anisotropy: Floats
    degree: Floats
    shape: Floats
    residual: Floats
    v_max: Floats
    v_min: Floats
    max_direction: Floats
    min_direction: Floats
    tensor: Floats
    sigma: Floats
    degrees_of_freedom: Integers
    cofactors: Floats
    status: Texts

    @property
    def _covariance(self) -> Array:
        return self.cofactors * np.square(self.sigma)[..., None, None]

    @property
    def value_errors(self) -> Array:
        """The standard errors of the principal values, shaped (..., 3), in the readings' unit."""
        matrix = _confidence.spread(strain(self.axes, self.axes), self._covariance)
        return np.sqrt(np.diagonal(matrix, axis1=-2, axis2=-1))

    def ellipses(self, *, level: float = 0.95) -> Ellipses:
        """Find the axes' confidence ellipses, by Hext's (1963) method for the directions used.

        Parameters
        ----------
        level : float, default: 0.95
            The probability that an ellipse holds its true axis.

        Returns
        -------
        Ellipses
        """
        level = probability("level", level)
        return _confidence.ellipses(
            self.values, self.axes, self._covariance, self.degrees_of_freedom, level
        )

    def significance(self) -> Significance:
        """Test whether the specimen is anisotropic, and whether its axes can be told apart.

        Returns
        -------
        Significance
        """
        return _confidence.significance(
            self.tensor, self.axes, self.cofactors, self.sigma**2, self.degrees_of_freedom
        )

    def predict(self, directions: ArrayLike) -> Array:
        """Give the fitted value along each direction.

        Parameters
        ----------
        directions : array_like, shape (..., 3)
            In the frame of the fit.

        Returns
        -------
        ndarray
            In the readings' unit, shaped as the batch and then the directions.
        """
        units = unit_vectors("directions", directions)
        return _linear.predicted(self.tensor, strain(units, units))

    def rotated(self, rotation: Any) -> Self:
        """Give the same fabric in other axes.

        Parameters
        ----------
        rotation : array_like, shape (3, 3), or scipy.spatial.transform.Rotation
            The turn. `geometry.frame` gives the one to geographic axes.

        Returns
        -------
        Fabric
        """
        turn = checked_rotation(rotation)
        bond = strain(turn[FIRST], turn[SECOND])
        axes = self.axes @ turn.T
        return dataclasses.replace(
            self,
            axes=np.where(axes[..., 2:] < 0, -axes, axes),
            max_direction=self.max_direction @ turn.T,
            min_direction=self.min_direction @ turn.T,
            tensor=self.tensor @ bond.T,
            cofactors=bond @ self.cofactors @ bond.T,
        )


def _require_six(directions: Array) -> None:
    found = _linear.rank(strain(directions, directions))
    if found == 6:
        return
    if len(directions) < 6:
        reason = f"there are only {len(directions)}. Measure at least six"
    elif _linear.rank(directions) < 3:
        reason = "they lie in one plane. Use fabric.fit_plane, or measure out of that plane"
    else:
        reason = "too few differ, or they lie on one cone or in two planes. Add others off those"
    raise InputError(f"the directions fix only {found} of the tensor's six components: {reason}")


def shape_factors(values: Array) -> dict[str, Array]:
    first, second, third = np.moveaxis(values, -1, 0)
    with np.errstate(invalid="ignore", divide="ignore"):
        base = np.where(third > 0, second, np.nan)
        upper = np.log(first / base)
        lower = np.log(base / third)
        return {
            "anisotropy": 200 * (first - third) / (first + third),
            "degree": np.exp(np.sqrt(4 / 3 * (upper * (upper + lower) + lower * lower))),
            "shape": np.where(upper + lower > 1e-12, (lower - upper) / (upper + lower), np.nan),
        }


@labelled()
def fit(
    directions: ArrayLike,
    velocities: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    plugs: ArrayLike | None = None,
    workers: int = 1,
) -> Fabric:
    """Fit a velocity tensor to each specimen's readings.

    Parameters
    ----------
    directions : array_like, shape (readings, 3)
        They may have any length, and are shared by the batch.
    velocities : array_like, shape (..., readings)
        NaN is a missing reading. Any property that follows a second-rank tensor will do, in any
        unit.
    weights : array_like, shape (readings,) or (..., readings), optional
        In proportion to one over each reading's variance.
    plugs : array_like, shape (readings,), optional
        The names of the plugs that were read. Each plug is first shifted, so that the directions
        that two of them share agree as well as they can.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    Fabric

    Notes
    -----
    Following Louis et al. (2012), the reading along a unit vector :math:`n` is fitted by least
    squares as

    .. math:: V(n) = n^T T n.

    That suits weak anisotropy with a small 4θ term, which `fit_fourth_rank` tests. The errors come
    from the residuals, so that anything the tensor misses counts as noise.

    Examples
    --------
    >>> from anisotropy.fabric import sphere_directions
    >>> n = sphere_directions()
    >>> fit(n, n**2 @ [3200, 3100, 2900]).values.round()
    array([3200., 3100., 2900.])
    """
    units = _linear.checked_directions(directions)
    threads = thread_count(workers)
    readings = _linear.checked_readings(velocities, weights, len(units))
    design = strain(units, units)
    _require_six(_linear.used(units, readings))
    if plugs is None:
        out = _linear.solve(design, readings, threads)
    else:
        out = solve_plugs(design, units, readings, plugs, threads)
    principal = _core.principal_axes(out["coefficients"], threads)
    extremes = {
        "max_direction": units.take(out["highest"], 0),
        "min_direction": units.take(out["lowest"], 0),
    }
    for each in extremes.values():
        each[np.isnan(out["high"])] = np.nan
    fields = shaped(
        readings.batch,
        **principal,
        **shape_factors(principal["values"]),
        **extremes,
        residual=out["residual"],
        v_max=out["high"],
        v_min=out["low"],
        tensor=out["coefficients"],
        sigma=np.sqrt(out["variance"]),
        degrees_of_freedom=out["freedom"],
        cofactors=out["cofactors"],
        status=out["status"],
    )
    return Fabric(**fields)


def fabric_columns(found: Fabric) -> dict[str, Array]:
    """The columns of fabric.csv."""
    ellipses = found.ellipses()
    tests = found.significance()
    errors = found.value_errors
    columns: dict[str, Array] = {"status": found.status}
    columns |= {f"v{i + 1}_m_s": found.values[..., i] for i in range(3)}
    columns |= {
        "anisotropy_percent": found.anisotropy,
        "degree": found.degree,
        "shape": found.shape,
    }
    columns |= {"residual_m_s": found.residual, "v_max_m_s": found.v_max, "v_min_m_s": found.v_min}
    columns["measured_anisotropy_percent"] = (
        200 * (found.v_max - found.v_min) / (found.v_max + found.v_min)
    )
    lines = {f"v{i + 1}": found.axes[..., i, :] for i in range(3)}
    for name, axis in (
        lines | {"v_max": found.max_direction, "v_min": found.min_direction}
    ).items():
        columns[f"{name}_trend_deg"], columns[f"{name}_plunge_deg"] = trend_plunge(axis)
    for i, name in enumerate(lines):
        columns[f"{name}_error_m_s"] = errors[..., i]
        columns[f"{name}_major_deg"], columns[f"{name}_minor_deg"] = (
            ellipses.major[..., i],
            ellipses.minor[..., i],
        )
    return columns | {
        "p_isotropic": tests.p,
        "p12": tests.p12,
        "p23": tests.p23,
        "sigma_m_s": found.sigma,
    }
