"""The rule that accepts a measurement."""

from dataclasses import dataclass

from .._arguments import number
from .._errors import InputError


@dataclass(frozen=True, kw_only=True)
class Acceptance:
    """The thresholds of Boness & Zoback's (2006) rule, with their values as defaults.

    A measurement is accepted if it passes all three.

    Parameters
    ----------
    min_rectilinearity : float, default: 0.8
        The corrected motion's rectilinearity must be above this.
    min_correlation : float, default: 0.7
        The fast and slow waves must correlate at least this well.
    max_difference : float, default: 10
        The two methods' fast directions may differ by at most these degrees.
    """

    min_rectilinearity: float = 0.8
    min_correlation: float = 0.7
    max_difference: float = 10.0

    def __post_init__(self) -> None:
        for name, high in ("min_rectilinearity", 1), ("min_correlation", 1), ("max_difference", 90):
            object.__setattr__(self, name, number(name, getattr(self, name), 0, high))


def thresholds(rule: Acceptance) -> tuple[float, float, float]:
    """The rule as the kernels take it."""
    if not isinstance(rule, Acceptance):
        raise InputError(f"acceptance must be a splitting.Acceptance, not {rule!r}")
    return rule.min_rectilinearity, rule.min_correlation, rule.max_difference
