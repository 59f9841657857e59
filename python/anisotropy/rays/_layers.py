"""Level layers, each with a symmetry axis and a gradient of its own."""

import functools
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .._arguments import Array, finite, listed
from .._errors import InputError
from .._labels import labelled_fields
from ..medium import Medium
from ..medium._medium import require_medium
from ..medium._transverse import is_isotropic
from ._fault import homogeneous
from ._model import FAR, Model

MAX_LAYERS, MAX_TILTED_LAYERS, _MAX_NODES = 2000, 100, 6000
# A gradient takes a layer's speeds to no less, and no more, than these multiples of those at its
# top.
_SLOWEST, _FASTEST = 0.1, 1000.0
# The ratio of speeds between nodes. Times are then right to a part in 100,000.
_NODE_RATIO = 1.005


class Beds(Model):
    """`growth` is the share of a bed's speeds at its top that they gain with each metre down."""

    def __init__(self, tops: Array, moduli: Array, axes: Array, growth: Array) -> None:
        self.tops, self.moduli, self.axes, self.growth = tops, moduli, axes, growth
        self.origin = np.zeros(3)
        self._frame = np.eye(3)
        self.tilted = bool((~is_isotropic(moduli) & (np.hypot(*axes[:, :2].T) > 1e-9)).any())
        thickness = np.diff(tops)
        if (thickness <= 0).any():
            raise InputError(f"tops must be depths that rise from layer to layer, not {tops!r:.80}")
        reached = 1 + growth[:-1] * thickness
        if ((reached < _SLOWEST) | (reached > _FASTEST)).any():
            number = np.argmax((reached < _SLOWEST) | (reached > _FASTEST))
            raise InputError(
                f"the gradient of layer {number + 1} takes its speeds to {reached[number]:.3g} "
                "times those at its top: a gradient is dvp/dz, in 1/s"
            )

    @functools.cached_property
    def table(self) -> Array:
        """Rows of top, bottom, moduli, axis, datum and growth, which fill all space."""
        edges = [-FAR, *self.tops[1:], FAR]
        rows = [
            [edges[i], edges[i + 1], *self.moduli[i], *self.axes[i], self.tops[i], self.growth[i]]
            for i in range(len(self.tops))
        ]
        if self.growth[0]:
            rows.insert(0, [-FAR, self.tops[0], *rows[0][2:10], 0, 0])
            rows[1][0] = self.tops[0]
        if self.growth[-1]:
            limit = _FASTEST if self.growth[-1] > 0 else _SLOWEST
            if (bottom := self.tops[-1] + (limit - 1) / self.growth[-1]) < FAR:
                rows[-1][1] = bottom
                rows.append([bottom, FAR, *limit**2 * self.moduli[-1], *self.axes[-1], 0, 0])
        return np.array(rows)

    def nodes(self, deepest: float, ratio: float = _NODE_RATIO) -> tuple[Array, Array]:
        """Depths and moduli, two at each interface. The last gradient is followed to `deepest`."""
        table = self.table
        if not self.growth.any():
            return table[:, :2].ravel(), np.repeat(self.moduli, 2, axis=0)
        depths, moduli = [], []
        for top, bottom, *own, datum, growth in table[:, [0, 1, 2, 3, 4, 5, 6, 10, 11]]:
            scales = np.ones(2)
            places = np.array([top, bottom])
            if growth:
                steps = math.log(1 + growth * (min(bottom, max(deepest, top)) - top)) / math.log(
                    ratio
                )
                scales = ratio ** (np.sign(growth) * np.arange(int(abs(steps)) + 2))
                places = np.minimum(top + (scales - 1) / growth, bottom)
                scales = 1 + growth * (places - datum)
            depths.append(places)
            moduli.append(np.outer(scales**2, own))
            if growth and places[-1] < bottom:
                depths.append(np.array([FAR]))
                moduli.append(moduli[-1][-1:])
                break
        if sum(map(len, depths)) > _MAX_NODES * math.log(_NODE_RATIO) / math.log(ratio):
            raise InputError("these layers have too many steep gradients: put them on a Grid")
        return np.concatenate(depths), np.concatenate(moduli)

    @property
    def _uniform(self) -> tuple[Array, Array] | None:
        if len(self.tops) > 1 or self.growth[0]:
            return None
        return self.moduli[0], self.axes[0]

    def _sampled(self) -> Array:
        return self.moduli

    def _at(self, points: Array) -> tuple[Array, Array]:
        depth = points[..., 2]
        rows = self.table[np.searchsorted(self.table[1:, 0], depth, "right")]
        scale = 1 + rows[..., 11] * (depth - rows[..., 10])
        return rows[..., 2:7] * scale[..., None] ** 2, rows[..., 7:10]


@labelled_fields
@dataclass(frozen=True, eq=False, repr=False)
class Layers:
    """Level layers of transversely isotropic rock, for `first_arrivals` and for fits.

    The first layer goes up without limit, with the speeds of its top, and the last goes down.

    Parameters
    ----------
    media : sequence of Medium
        The rock at the top of each layer, from the top down. Axes may be tilted. There may be
        2,000 layers, or 100 where an axis is tilted.
    tops : array_like
        The depth of each layer's top, in metres.
    gradients : array_like, optional
        dvp/dz in each layer, in 1/s. All speeds grow in proportion, so that ε, δ and γ stay as
        they are. In the last layer, they stop falling at a tenth of those at its top.

    Examples
    --------
    >>> soil, granite = Medium.isotropic(800, 400, 1800), Medium.isotropic(4000, 2300, 2600)
    >>> Layers([soil, granite], [0, 12])
    Layers(tops=[0.0, 12.0])
    """

    media: Sequence[Medium]
    tops: Any
    _: KW_ONLY
    gradients: Any = None

    def __post_init__(self) -> None:
        media = listed("media", self.media, "Medium")
        given = {"tops": self.tops, "gradients": self.gradients}
        if self.gradients is None:
            given["gradients"] = np.zeros(len(media))
        for name, value in given.items():
            array = finite(name, value).copy()
            if array.shape != (len(media),) or np.abs(array).max() > 1e7:
                raise InputError(
                    f"{name} must have one value, under 1e7, for each of the {len(media)} layers, "
                    f"not {value!r:.60}"
                )
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        if len(media) > MAX_LAYERS:
            raise InputError(f"there may be {MAX_LAYERS:,} layers, not {len(media):,}: use a Grid")
        object.__setattr__(self, "media", tuple(require_medium("a layer", each) for each in media))
        if self._model.tilted and len(media) > MAX_TILTED_LAYERS:
            raise InputError(
                f"with a tilted axis there may be {MAX_TILTED_LAYERS} layers: use a Grid"
            )

    def __repr__(self) -> str:
        return f"Layers(tops={self.tops.tolist()!r:.200})"

    @functools.cached_property
    def _model(self) -> Beds:
        rocks = [homogeneous(each) for each in self.media]
        moduli = np.array([rock.series[0] for rock in rocks])
        axes = np.array([rock._frame[:, 2] for rock in rocks])
        # A gradient too small to change a speed would only put a node at an absurd depth.
        growth = np.where(np.abs(self.gradients) < 1e-12, 0, self.gradients)
        return Beds(self.tops, moduli, axes, growth / np.sqrt(moduli[:, 1]))
