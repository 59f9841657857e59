"""How well a survey would resolve a fracture, before it is shot."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, common_shape, number
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Degrees,
    Flags,
    Result,
)
from ..geometry import pole, transverse_axes
from ..medium import Medium
from ._forward import WATER, Fluid, Rays, Survey, rays_of
from ._misfit import node_poles


class ShotGain(Result):
    """What each candidate shot would gain, if it alone were added to the survey.

    Attributes
    ----------
    error : ndarray, shape (candidates,)
        The mean of `resolution` over the orientations, in degrees.
    error_before : ndarray
        The same without the candidate.
    best : ndarray of bool
        Marks the candidate that helps most.
    """

    _batch_field = "error"

    error: Degrees
    error_before: Degrees
    best: Flags


def _gradients(rays: Rays, normals: Array, share: float) -> Array:
    """(..., 2, shots): of each ratio's arctangent, over its error, along the two ways to tilt."""
    steps = normals[..., None, :] + 1e-6 * transverse_axes(normals)
    angle = np.arctan(rays.ratios(normals))[..., None, :]
    change = (np.arctan(rays.ratios(steps)) - angle + np.pi / 2) % np.pi - np.pi / 2
    # Next to a zero or a pole of the ratio, an error in proportion to it would be too kind.
    return (
        change
        / 1e-6
        / (number("error", share, 1e-6, 1) * np.maximum(np.abs(np.sin(2 * angle)) / 2, 0.1))
    )


def _worst(information: Array) -> Array:
    least = np.linalg.eigvalsh(information)[..., 0]
    return np.minimum(np.degrees(np.maximum(least, 1e-12) ** -0.5), 90)


def resolution(
    *, survey: Survey, depth: float, host: Medium, error: float = 0.1, fluid: Fluid = WATER
) -> Array:
    """Map how well a survey would fix each orientation of a fracture.

    Parameters
    ----------
    survey : Survey
        The shots.
    depth : float
        The fracture's depth along the hole, in metres.
    host : Medium
        The isotropic rock about the fracture.
    error : float, default: 0.1
        The relative standard error of each ratio.
    fluid : Fluid, optional
        The fluid in the hole. The default is water.

    Returns
    -------
    ndarray, shape (91 dips, 360 dip directions)
        The pole's standard error in its worst direction, in degrees up to 90. It is linearised, so
        it does not show a distant orientation that unsigned ratios may also fit. `best_nodes` of
        many noisy draws will show that.
    """
    rays = rays_of(survey, depth, host, fluid, "physical")
    gradients = (_gradients(rays, row, error) for row in node_poles())
    return np.array([_worst(each @ each.swapaxes(-1, -2)) for each in gradients])


@labelled()
def next_shot(
    candidates: Survey,
    *,
    survey: Survey,
    depth: float,
    host: Medium,
    dip_direction: ArrayLike | None = None,
    dip: ArrayLike | None = None,
    error: float = 0.1,
    fluid: Fluid = WATER,
) -> ShotGain:
    """Find which further shot would improve a survey most.

    Parameters
    ----------
    candidates : Survey
        The shots to choose from.
    survey, depth, host, error, fluid
        As in `resolution`.
    dip_direction, dip : array_like, optional
        The orientations that matter, in degrees. By default, all matter alike.

    Returns
    -------
    ShotGain
    """
    if (dip is None) != (dip_direction is None):
        raise InputError("give both dip_direction and dip, or neither")
    if dip is None or dip_direction is None:
        dip_direction = np.arange(0, 360, 10)
        dip = np.degrees(np.arccos(np.arange(0.025, 1, 0.05)))[:, None]
    normals = pole(dip_direction, dip).reshape(-1, 3)
    if not len(normals) or np.isnan(normals).any():
        raise InputError("dip_direction and dip must be finite, and not empty")
    rays = [rays_of(each, depth, host, fluid, "physical") for each in (survey, candidates)]
    common_shape(orientations=(len(normals), 8, len(survey) + len(candidates)))
    have, more = (_gradients(each, normals, error) for each in rays)
    before = have @ have.swapaxes(-1, -2)
    after = _worst(before[:, None] + np.einsum("nic,njc->ncij", more, more)).mean(axis=0)
    return ShotGain(
        error=after,
        error_before=np.full(len(after), _worst(before).mean()),
        best=np.arange(len(after)) == after.argmin(),
    )
