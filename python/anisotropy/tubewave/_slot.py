"""What a parallel slot takes in from a hole, and what it gives out. Time goes as exp(+iωt)."""

from typing import Any

import numpy as np

from .._arguments import Array
from ._forward import Fluid

GRAVITY = 9.81
# The integral of sqrt(π - x) sin x from 0 to π, in the paper's F(ω, 0).
_HALF_CYCLE = 2.43532


def intake(omega: Any, aperture: Any, radius: float, velocity: float, fluid: Fluid) -> Array:
    """Y, such that a passing wave keeps 1 / (1 + Y) (Hornby et al. 1989; Tang & Cheng 1989)."""
    from scipy.special import hankel2e

    skin = aperture / 2 * np.sqrt(1j * omega * fluid.density / fluid.viscosity)
    # Windows' tanh overflows on its way to one, which it has reached to the last bit by then.
    mobility = np.sqrt(1 - np.tanh(np.where(abs(skin) < 40, skin, 40)) / skin)
    phase = omega * radius / (fluid.velocity * mobility)
    spreading = hankel2e(1, phase) / hankel2e(0, phase)
    return -1j * aperture / radius * velocity / fluid.velocity * mobility * spreading


def transmissivity(aperture: Array, fluid: Fluid) -> Array:
    return fluid.density * GRAVITY * aperture**3 / (12 * fluid.viscosity)


def gain(permeability: Array, omega: float, radius: float, velocity: float, fluid: Fluid) -> Array:
    """The paper's equation 3: the tube wave's pressure over ρ c times the wall's velocity."""
    from scipy.special import i0, i1

    diffusivity = permeability * fluid.density * fluid.velocity**2 / fluid.viscosity
    reach = np.sqrt(4 * np.pi * diffusivity / omega) / radius
    volume = (
        reach / np.log1p(reach) * np.sqrt(diffusivity / np.pi) * 2 * _HALF_CYCLE / np.sqrt(omega)
    )
    square = min((velocity / fluid.velocity) ** 2, 1 - 1e-6)
    radial = omega / velocity * np.sqrt(1 - square) * radius
    return (
        omega
        / velocity
        * volume
        * np.sqrt(1 - square)
        / (2 * (2 - square))
        * i0(radial)
        / i1(radial)
    )


def permeability(found: float, omega: float, radius: float, velocity: float, fluid: Fluid) -> float:
    """The inverse of `gain`, in m²."""
    logs = np.linspace(-45, -10, 351)
    table = np.log(gain(np.exp(logs), omega, radius, velocity, fluid))
    return float(np.exp(np.interp(np.log(found + 1e-300), table, logs, np.nan, np.nan)))
