"""Layer stripping, for a fast direction that changes with depth."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import floats, listed, series
from .._labels import labelled
from ..geometry import rotate_pair
from ..traces import shift
from ._rotate import Rotation, rotate


@labelled("s11", "s12", "s21", "s22")
def strip_layers(
    s11: ArrayLike,
    s12: ArrayLike,
    s21: ArrayLike,
    s22: ArrayLike,
    sampling_rate: float,
    *,
    windows: Sequence[tuple[float, float]],
    max_delay: float,
    neighbours: int = 0,
    workers: int = 1,
) -> list[Rotation]:
    """Each layer's own fast direction and two-way delay, from the top down.

    `windows` are about the reflections from the layers' bases, in the fast wave's time. Once a
    layer is measured, half its delay is taken from the slow source and half from the slow receiver,
    and the rock below then looks as if it began at the surface. Each result's traces hold from its
    own layer down to its base.
    """
    data = floats("the traces", np.array(series(s11=s11, s12=s12, s21=s21, s22=s22)))
    data, layers = data.reshape(2, 2, *data.shape[1:]), []
    for window in listed("windows", windows, "(start, end) in seconds"):
        (a, b), (c, d) = data
        found = rotate(
            a,
            b,
            c,
            d,
            sampling_rate,
            max_delay=max_delay,
            window=window,
            neighbours=neighbours,
            workers=workers,
        )
        layers.append(found)
        fast, delay = np.nan_to_num([found.fast, found.delay])
        for _ in "receivers", "sources":
            early, late = rotate_pair(data[0], data[1], fast)
            data = np.array(
                rotate_pair(early, shift(late, sampling_rate, -delay / 2), -fast)
            ).swapaxes(0, 1)
    return layers
