"""The paper's equation 10 over all orientations."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, common_shape, finite, limit_result, series, thread_count
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Degrees,
    Floats,
    Result,
    Texts,
    shaped,
)
from ..geometry import pole
from ..medium import Medium
from ._forward import WATER, Fluid, Rays, Survey, rays_of


class BestNodes(Result):
    """The best whole-degree orientation of each item.

    Attributes
    ----------
    dip_direction, dip : ndarray
        The down-dip azimuth and the dip, in degrees.
    misfit : ndarray
        The value of `misfit` there.
    status : ndarray of str
        "ok"; or "no_ratios", where all of an item's ratios are NaN.
    """

    dip_direction: Degrees
    dip: Degrees
    misfit: Floats
    status: Texts


def node_poles() -> Array:
    return pole(np.arange(360), np.arange(91)[:, None])


def checked_ratios(ratios: ArrayLike, weights: ArrayLike, shots: int) -> tuple[Array, Array]:
    """An infinite ratio is a real one, on a pole, and so is kept."""
    (values,) = series(ratios=ratios)
    given = finite("weights", weights)
    if (
        values.shape[-1] != shots
        or common_shape(ratios=values.shape, weights=given.shape) != values.shape
    ):
        raise InputError(
            f"ratios and weights must have shape (..., {shots}), one for each shot, not "
            f"{values.shape} and {given.shape}"
        )
    if (given < 0).any():
        raise InputError(f"weights must not be negative, but one is {given.min():g}")
    return values, given + np.zeros(values.shape)


def search(
    rays: Rays, values: Array, weights: Array, signed: bool, keep_maps: bool, workers: int
) -> dict[str, Array]:
    shots = values.shape[-1]
    limit_result("the misfit maps", keep_maps * 91 * 360 * values.size / shots)
    flat = values.reshape(-1, shots), weights.reshape(-1, shots)
    return _core.tubewave_misfit(
        np.array(rays), bool(signed), *flat, keep_maps, thread_count(workers)
    )


@labelled()
def misfit(
    ratios: ArrayLike,
    *,
    survey: Survey,
    depth: float,
    host: Medium,
    signed: bool = False,
    weights: ArrayLike = 1.0,
    coupling: str = "physical",
    fluid: Fluid = WATER,
    workers: int = 1,
) -> Array:
    r"""Map the misfit of a fracture's ratios over all orientations.

    Parameters
    ----------
    ratios : array_like, shape (..., shots)
        NaN is a missing shot.
    survey : Survey
        The shots.
    depth : float
        The fracture's depth along the hole, in metres.
    host : Medium
        The isotropic rock about the fracture.
    signed : bool, default: False
        Whether the ratios' signs are to be trusted. Otherwise only their sizes are compared.
    weights : array_like, default: 1
        One for each shot.
    coupling : {"physical", "published"}, default: "physical"
        As in `ratio`.
    fluid : Fluid, optional
        The fluid in the hole. The default is water.
    workers : int, default: 1
        The number of threads, or -1 for every core.

    Returns
    -------
    ndarray, shape (..., 91 dips, 360 dip directions)
        In squared radians, at whole degrees.

    Notes
    -----
    This is equation 10 of Lee & Toksöz:

    .. math:: \sum_\text{shots} w \, (\arctan \Psi_\text{observed} - \arctan \Psi)^2

    With signs, the differences are taken modulo π, since the arctangent jumps by that at a pole.
    """
    rays = rays_of(survey, depth, host, fluid, coupling)
    values, each = checked_ratios(ratios, weights, len(survey))
    return search(rays, values, each, signed, True, workers)["maps"].reshape(
        *values.shape[:-1], 91, 360
    )


@labelled()
def best_nodes(
    ratios: ArrayLike,
    *,
    survey: Survey,
    depth: float,
    host: Medium,
    signed: bool = False,
    weights: ArrayLike = 1.0,
    coupling: str = "physical",
    fluid: Fluid = WATER,
    workers: int = 1,
) -> BestNodes:
    """Find the least node of each item's misfit, without storing the maps.

    This suits many draws of noise.

    Parameters
    ----------
    ratios, survey, depth, host, signed, weights, coupling, fluid, workers
        As in `misfit`.

    Returns
    -------
    BestNodes
    """
    rays = rays_of(survey, depth, host, fluid, coupling)
    values, each = checked_ratios(ratios, weights, len(survey))
    found = search(rays, values, each, signed, False, workers)
    dip, direction = np.divmod(found["best"] + 0 * found["least"], 360)
    status = np.where(np.isnan(dip), "no_ratios", "ok")
    return BestNodes(
        **shaped(
            values.shape[:-1],
            dip_direction=direction,
            dip=dip,
            misfit=found["least"],
            status=status,
        )
    )
