"""Fits beyond the second rank: over the sphere, and round one plane."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, finite, floats, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Degrees,
    Floats,
    Result,
    Texts,
    shaped,
)
from ..geometry import wrap_axial
from ..geometry._lines import unit_vectors
from ..medium._tensors import strain
from . import _linear

_POWERS = np.array([(i, j, 4 - i - j) for i in range(4, -1, -1) for j in range(4 - i, -1, -1)])


class FourthRank(Result):
    """Readings as a quartic form of the direction, which holds the second rank too.

    Attributes
    ----------
    coefficients : ndarray, shape (..., 15)
        Those of x⁴, x³y, x³z, x²y², x²yz and so on to z⁴, by falling powers of x and then y. They
        have the readings' unit.
    residual, second_rank_residual : ndarray
        The mean absolute differences, for this fit and for the simpler one.
    p_value : ndarray
        The F-test's chance of so much gain if the second rank were enough.
    status : ndarray of str
        As in `Fabric`.
    """

    _summary = ("residual", "second_rank_residual", "p_value", "status")

    coefficients: Floats
    residual: Floats
    second_rank_residual: Floats
    p_value: Floats
    status: Texts

    def predict(self, directions: ArrayLike) -> Array:
        """Give the fitted value along each direction.

        Parameters
        ----------
        directions : array_like, shape (..., 3)
            In the specimen's frame.

        Returns
        -------
        ndarray
            In the readings' unit, shaped as the batch and then the directions.
        """
        return _linear.predicted(
            self.coefficients, _quartics(unit_vectors("directions", directions))
        )


class PlaneFit(Result):
    """The 2θ and 4θ terms of readings in one plane. Sizes have the readings' unit.

    Attributes
    ----------
    mean, amplitude2, amplitude4 : ndarray
        The constant term, and the sizes of the other two.
    azimuth2, azimuth4 : ndarray
        Degrees at which those two peak, in [-90, 90) and [-45, 45).
    amplitude2_error, azimuth2_error, amplitude4_error, azimuth4_error : ndarray
        Standard errors.
    residual : ndarray
        The mean absolute difference between the readings and the fit.
    status : ndarray of str
        As in `Fabric`.
    """

    _summary = ("mean", "amplitude2", "azimuth2", "amplitude4", "azimuth4", "status")

    mean: Floats
    amplitude2: Floats
    azimuth2: Degrees
    amplitude4: Floats
    azimuth4: Degrees
    amplitude2_error: Floats
    azimuth2_error: Degrees
    amplitude4_error: Floats
    azimuth4_error: Degrees
    residual: Floats
    status: Texts

    def predict(self, azimuths: ArrayLike) -> Array:
        """Give the fitted value at each azimuth.

        Parameters
        ----------
        azimuths : array_like
            In degrees.

        Returns
        -------
        ndarray
            In the readings' unit, shaped as the batch and then the azimuths.
        """
        two = np.radians(2 * self.azimuth2)
        four = np.radians(4 * self.azimuth4)
        parts = [self.mean, self.amplitude2 * np.cos(two), self.amplitude2 * np.sin(two)]
        parts += [self.amplitude4 * np.cos(four), self.amplitude4 * np.sin(four)]
        return _linear.predicted(np.stack(parts, axis=-1), _waves(floats("azimuths", azimuths)))


def _quartics(units: Array) -> Array:
    return np.prod(units[..., None, :] ** _POWERS, axis=-1)


def _waves(azimuths: Array) -> Array:
    two = np.radians(2 * azimuths)
    return np.stack(
        [np.ones_like(two), np.cos(two), np.sin(two), np.cos(2 * two), np.sin(2 * two)], -1
    )


@labelled()
def fit_fourth_rank(
    directions: ArrayLike,
    velocities: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    workers: int = 1,
) -> FourthRank:
    r"""Fit all 15 terms that weak anisotropy allows the P velocity.

    Parameters
    ----------
    directions, velocities, weights, workers
        As in `fit`. Three plugs fix only 12 terms, so directions off their planes are needed.

    Returns
    -------
    FourthRank

    Notes
    -----
    In a uniform rock of weak anisotropy, the P velocity is a quartic form of the direction
    (Backus 1965):

    .. math:: V(n) = \sum_{i + j + k = 4} c_{ijk} \, n_x^i n_y^j n_z^k

    The fit is by least squares, and its coefficients have no errors. An F test compares it with
    that of `fit`, and assumes that the readings' errors are independent.

    Examples
    --------
    >>> from anisotropy.fabric import sphere_directions
    >>> n = sphere_directions()
    >>> found = fit_fourth_rank(n, 3000 + 200 * n[:, 2] ** 4)
    >>> print(f"{found.predict([0, 0, 1]):.0f} {found.p_value < 0.01}")
    3200 True
    """
    from scipy.special import fdtrc

    units = _linear.checked_directions(directions)
    threads = thread_count(workers)
    readings = _linear.checked_readings(velocities, weights, len(units))
    if (found := _linear.rank(_quartics(_linear.used(units, readings)))) < 15:
        raise InputError(
            f"the directions fix only {found} of the fourth rank's 15 terms. Three plugs fix 12: "
            "add directions off their planes"
        )
    fourth = _linear.solve(_quartics(units), readings, threads)
    second = _linear.solve(strain(units, units), readings, threads)
    gain = np.maximum(second["weighted_squares"] - fourth["weighted_squares"], 0) / 9
    noise = np.maximum(fourth["variance"], 1e-22 * fourth["high"] ** 2 + 1e-300)
    fields = {name: fourth[name] for name in ("coefficients", "residual", "status")}
    fields |= {
        "second_rank_residual": second["residual"],
        "p_value": fdtrc(9, fourth["freedom"], gain / noise),
    }
    return FourthRank(**shaped(readings.batch, **fields))


@labelled()
def fit_plane(
    azimuths: ArrayLike,
    velocities: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    workers: int = 1,
) -> PlaneFit:
    r"""Fit the 2θ and 4θ terms of readings that lie in one plane.

    Parameters
    ----------
    azimuths : array_like, shape (readings,)
        Degrees within the plane. At least five must differ, modulo 180.
    velocities, weights, workers
        As in `fit`.

    Returns
    -------
    PlaneFit

    Notes
    -----
    Weak anisotropy of any symmetry allows the P velocity only these terms (Backus 1965):

    .. math:: V(\theta) = V_0 + A_2 \cos 2 (\theta - \theta_2) + A_4 \cos 4 (\theta - \theta_4)

    The fit is by least squares. The errors come from its residuals, which are taken to be
    independent.

    Examples
    --------
    >>> azimuths = np.arange(0, 180, 10)
    >>> found = fit_plane(azimuths, 3800 + 50 * np.cos(np.radians(2 * (azimuths - 25))))
    >>> print(f"{found.amplitude2:.0f} {found.azimuth2:.0f}")
    50 25
    """
    angles = finite("azimuths", azimuths)
    if angles.ndim != 1 or len(angles) > _linear.MAX_READINGS:
        raise InputError(
            f"azimuths must be a list of at most {_linear.MAX_READINGS:,}, not {angles.shape}"
        )
    readings = _linear.checked_readings(velocities, weights, len(angles))
    design = _waves(angles)
    if _linear.rank(_linear.used(design, readings)) < 5:
        raise InputError("azimuths must hold five well-spread directions, modulo 180 degrees")
    out = _linear.solve(design, readings, thread_count(workers))
    fields = {
        "mean": out["coefficients"][:, 0],
        "residual": out["residual"],
        "status": out["status"],
    }
    for order, part in (2, slice(1, 3)), (4, slice(3, 5)):
        cosine, sine = out["coefficients"][:, part].T
        size = np.hypot(cosine, sine)
        phase = np.arctan2(sine, cosine)
        ways = np.array([[np.cos(phase), np.sin(phase)], [-np.sin(phase), np.cos(phase)]])
        squares = np.einsum("kin,nij,kjn->kn", ways, out["cofactors"][:, part, part], ways)
        along, across = np.sqrt(squares * out["variance"])
        fields |= {
            f"amplitude{order}": size,
            f"azimuth{order}": wrap_axial(np.degrees(phase) / 2) * 2 / order,
            f"amplitude{order}_error": along,
            f"azimuth{order}_error": np.degrees(np.arctan2(across, size)) / order,
        }
    return PlaneFit(**shaped(readings.batch, **fields))
