"""A grid's fields between its nodes: splines where they are smooth, and no overshoot at a step.

Fields lie on the last axis: the five moduli, the six products of the symmetry axis, and padding.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._arguments import Array, limit_result

# A step's fourth difference is at least its range, and that of a wave six nodes long is half.
_ROUGH = 0.5
# A step under this, as a share of a modulus, makes a spline overshoot a speed by under 0.005%.
_NEGLIGIBLE = 2e-3
# Samples whose fourth difference is this large still give a cubic that is right to 0.2%.
_RESOLVED = 0.085


class Interpolation(NamedTuple):
    coefficients: Array
    stepped: tuple[bool, ...]  # for each axis
    detail: Array  # for each axis, the number of cells between samples that miss nothing


def _spline(values: Array, axis: int) -> Array:
    """B-spline coefficients through the values, with not-a-knot ends."""
    from scipy.linalg import solve_banded

    count = values.shape[axis]
    order = min(count, 4)
    bands = np.zeros((9, count + 2))
    bands[5, :-2], bands[4, 1:-1], bands[3, 2:] = 1 / 6, 4 / 6, 1 / 6
    for k in range(order + 1):
        bands[4 - k, k] = bands[4 + k, -1 - k] = (-1) ** k * math.comb(order, k)
    moved = np.moveaxis(values, axis, 0)
    wanted = np.pad(moved.reshape(count, -1), [(1, 1), (0, 0)])
    return np.moveaxis(
        solve_banded((4, 4), bands, wanted).reshape(count + 2, *moved.shape[1:]), 0, axis
    )


def _relative(fields: Array, varying: Array) -> Iterator[Array]:
    """Each field that varies, on a scale where a difference is a share of a modulus."""
    for index in np.flatnonzero(varying):
        field = fields[..., index]
        if index == 2:
            yield field / fields[..., 1]
        else:
            yield np.log(np.abs(field) + 1e-30) if index < 5 else field


def _roughness(fields: Array, varying: Array) -> tuple[Array, float]:
    """Along the first axis: the nodes near a step, and the largest high difference."""
    count = len(fields)
    order = 4 if count > 4 else 2
    rough = np.zeros((max(count - order, 0), *fields.shape[1:-1]), bool)
    largest = 0.0
    for field in _relative(fields, varying) if count > 2 else ():
        high = np.abs(np.diff(field, order, axis=0))
        largest = max(largest, high.max())
        if high.max() > _NEGLIGIBLE:
            span = np.ptp([field[i : count - order + i] for i in range(order + 1)], axis=0)
            rough |= high > _ROUGH * span + _NEGLIGIBLE
    if count == 2:
        largest = max((np.ptp(f, axis=0).max() ** 4 for f in _relative(fields, varying)), default=0)
        return rough, largest
    return np.pad(rough, [(order // 2,) * 2] + [(0, 0)] * (rough.ndim - 1), "edge"), largest


def _limited_slopes(fields: Array) -> Array:
    """The gentler side's slopes, cut so that no field leaves the range of its neighbours.

    All fields of a node share the choice and the cut, so that isotropic nodes join isotropically.
    """
    rises = np.diff(fields, axis=0)
    rises = np.concatenate([rises[:1], rises, rises[-1:]])
    sizes = np.where(np.arange(fields.shape[-1]) < 5, np.abs(fields[..., 1:2]), 1)
    before, after = rises[:-1], rises[1:]
    gentler = (np.abs(before / sizes).sum(-1) < np.abs(after / sizes).sum(-1))[..., None]
    slopes = np.where(gentler, before, after)
    other = np.where(gentler, after, before)
    matters = np.abs(slopes) > 1e-9 * sizes
    room = np.divide(3 * other, slopes, out=np.ones_like(slopes), where=matters)
    return slopes * room.min(axis=-1, keepdims=True).clip(0, 1)


def _control_points(values: Array, axis: int, varying: Array) -> Array:
    """Bézier's two control points at each node, which a cubic never passes."""
    fields = np.moveaxis(values, axis, 0)
    slopes = np.gradient(fields, axis=0, edge_order=2)
    slopes[2:-2] = (4 * slopes[2:-2] - (fields[4:] - fields[:-4]) / 4) / 3
    rough = _roughness(fields, varying)[0][..., None]
    slopes = np.where(rough, _limited_slopes(fields), slopes)
    points = np.stack([fields - slopes / 3, fields + slopes / 3], axis=1)
    return np.moveaxis(points.reshape(-1, *fields.shape[1:]), 0, axis)


def interpolation(fields: Array, varying: Array) -> Interpolation:
    """Of fields on three axes. One with a single node is an axis along which nothing varies."""
    found = [
        _roughness(np.moveaxis(fields, axis, 0), varying) if count > 1 else (np.False_, 0.0)
        for axis, count in enumerate(fields.shape[:3])
    ]
    stepped = tuple(bool(rough.any()) for rough, _ in found)
    limit_result("a grid with steps along these axes", fields.size * 2 ** sum(stepped))
    for axis in range(3):
        if fields.shape[axis] > 1 and not stepped[axis]:
            fields = _spline(fields, axis)
    for axis in np.flatnonzero(stepped).tolist():
        fields = _control_points(fields, axis, varying)
    detail = (_RESOLVED / np.array([largest + 1e-30 for _, largest in found])) ** 0.25
    return Interpolation(
        coefficients=np.ascontiguousarray(fields),
        stepped=stepped,
        detail=np.where(stepped, 1, np.maximum(detail, 1)),
    )
