"""Rules that judge a measurement."""

from dataclasses import dataclass

import numpy as np

from .._arguments import Array, number

NULL_QUALITY = -0.7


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


def accepted(
    rule: Acceptance, rectilinearity: Array, correlation: Array, difference: Array
) -> Array:
    if not isinstance(rule, Acceptance):
        raise ValueError(f"acceptance must be a splitting.Acceptance, not {rule!r}")
    return (
        (rectilinearity > rule.min_rectilinearity)
        & (correlation >= rule.min_correlation)
        & (difference <= rule.max_difference)
    )


def quality(difference: Array, eigenvalue_lag: Array, correlation_lag: Array) -> Array:
    """Wüstefeld et al. (2010): 1 where the methods agree, -1 where they differ as at a null."""
    omega = difference / 45
    ratio = correlation_lag / np.maximum(eigenvalue_lag, 1)
    null = np.minimum(np.sqrt(2) * np.hypot(ratio, omega - 1), 1)
    good = np.minimum(np.sqrt(2) * np.hypot(ratio - 1, omega), 1)
    # With no delay at all the ratio is undefined, and the record is plainly unsplit.
    return np.where(eigenvalue_lag == 0, -1.0, np.where(null < good, null - 1, 1 - good))


def cycle_skip(kernel: dict[str, Array]) -> Array:
    """Whether either method has likely matched the wrong swing of the pulse.

    A skip parts the two methods' delays. So does a null, but there the motion is nearly as linear
    before the correction as after it, or the delay is too short to span a swing.
    """
    gap = np.abs(kernel["lag"] - kernel["correlation_lag"])
    apart = gap > np.maximum(0.3 * kernel["period"], 1)
    split = 1 - kernel["unsplit_rectilinearity"] > 2 * (1 - kernel["rectilinearity"])
    rival = (kernel["parted"] > 0) & (kernel["f_test_lag_error"] > 0.1 * kernel["period"])
    return (gap > np.maximum(0.5 * kernel["period"], 1)) | (split & (apart | rival))
