"""Three-component borehole records as P, SV and SH."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, common_shape, floats, series
from .._labels import labelled
from ..geometry import line, to_geographic
from ..geometry._lines import unit_vectors
from ._paths import sh_direction


@labelled()
def wave_components(
    first: ArrayLike,
    second: ArrayLike,
    vertical: ArrayLike,
    *,
    compass: ArrayLike,
    direction: ArrayLike,
    normal: ArrayLike = (0, 0, 1),
) -> tuple[Array, Array, Array]:
    """Turn a sonde's three records into P, SV and SH motion.

    Parameters
    ----------
    first, second, vertical : array_like, shape (..., samples)
        `second` is 90 degrees clockwise from `first`, and `vertical` is positive up.
    compass : array_like
        The azimuth of `first`, in degrees from true north.
    direction : array_like, shape (..., 3)
        The way that the ray travels at the sonde, as north, east and down.
    normal : array_like, default: (0, 0, 1)
        The default gives the paper's vertical plane. Give the fault's normal where it is known,
        because off the dip plane only that parts the two shear waves.

    Returns
    -------
    p, sv, sh : ndarray, shape (..., samples)
        P is positive along `direction`, SH along `normal` × `direction`, and SV along SH × P.
    """
    motion = np.stack(series(first=first, second=second, vertical=vertical), axis=-2)
    azimuth = floats("compass", compass)
    ray = unit_vectors("direction", direction)
    axis = unit_vectors("normal", normal)
    common_shape(
        records=motion.shape[:-2],
        compass=azimuth.shape,
        direction=ray.shape[:-1],
        normal=axis.shape[:-1],
    )
    sensors = line(np.nan_to_num(azimuth)[..., None] + np.array([0, 90, 0]), [0, 0, -90])
    sh = sh_direction(axis, ray)
    frame = np.stack(np.broadcast_arrays(ray, np.cross(sh, ray), sh), axis=-2)
    turned = frame @ to_geographic(motion, sensors) + 0 * azimuth[..., None, None]
    return turned[..., 0, :], turned[..., 1, :], turned[..., 2, :]
