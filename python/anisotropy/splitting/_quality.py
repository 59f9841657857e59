"""The rule that accepts a measurement."""

from dataclasses import dataclass

from .._arguments import number
from .._errors import InputError


@dataclass(frozen=True, kw_only=True)
class Acceptance:
    """The thresholds of Boness & Zoback's rule, with their values as defaults.

    A measurement is accepted when its rectilinearity is above `min_rectilinearity`, its correlation
    is at least `min_correlation`, and the two methods' fast directions differ by at most
    `max_difference` degrees.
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
