from ._coefficients import Coefficients, coefficients, response
from ._gamma import Delays, crack_density, delays, gamma_jumps, unstretch
from ._liquid import Liquid
from ._moveout import moveout_velocity
from ._synthetic import synthetic

__all__ = [
    "Coefficients",
    "Delays",
    "Liquid",
    "coefficients",
    "crack_density",
    "delays",
    "gamma_jumps",
    "moveout_velocity",
    "response",
    "synthetic",
    "unstretch",
]
