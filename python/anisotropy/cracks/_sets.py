"""The compliance that cracks add to a host. Both models start from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments import Array, number, positive
from .._errors import InputError
from ..medium._tensors import DOUBLED, isotropic, strain


@dataclass(frozen=True, kw_only=True)
class Fill:
    """What the cracks hold. They are taken to be sealed from one another, as at high frequency.

    Parameters
    ----------
    bulk_modulus : float
        In Pa.
    aspect_ratio : float
        The cracks' thickness over their diameter, up to 0.3.
    shear_modulus : float, default: 0
        In Pa. It is zero for a fluid.
    """

    bulk_modulus: float
    aspect_ratio: float
    shear_modulus: float = 0.0

    def __post_init__(self) -> None:
        number("aspect_ratio", positive("aspect_ratio", self.aspect_ratio), 0, 0.3)
        for name in "bulk_modulus", "shear_modulus":
            if 0 < (value := number(name, getattr(self, name), 0, 1e13)) < 1e3:
                raise InputError(f"{name} is {value:g}, which looks like GPa: give it in Pa")


def crack_compliances(lame: float, shear: float, fill: Any) -> tuple[float, float]:
    """Normal and shear compliance at unit crack density: Hudson's U3 and U1, over μ."""
    modulus = lame + 2 * shear
    opening, sliding = 4 / 3 * modulus / (lame + shear), 16 / 3 * modulus / (3 * lame + 4 * shear)
    if isinstance(fill, Fill):
        thinness = 3 / (4 * np.pi * fill.aspect_ratio * shear)
        opening /= 1 + opening * thinness * (fill.bulk_modulus + 4 / 3 * fill.shear_modulus)
        sliding /= 1 + sliding * thinness * fill.shear_modulus
    elif not isinstance(fill, str) or fill not in ("dry", "wet"):
        raise InputError(f"fill must be 'dry', 'wet' or a cracks.Fill, not {fill!r:.60}")
    return (0.0 if fill == "wet" else opening / shear), sliding / shear


def aligned_compliance(normals: Array, opening: float, sliding: float) -> Array:
    """Of one set at unit density, as a Voigt matrix for each unit normal."""
    traction = strain(np.eye(3), normals[..., None, :])
    pressure = strain(normals, normals)
    return sliding * traction.swapaxes(-1, -2) @ traction + (opening - sliding) * (
        pressure[..., :, None] * pressure[..., None, :]
    )


def random_compliance(opening: float, sliding: float) -> Array:
    """The mean of `aligned_compliance` over all normals."""
    extra = (opening - sliding) / 15
    return isotropic(extra, sliding / 6 + extra) * np.outer(DOUBLED, DOUBLED)
