"""What a medium can say about itself."""

from .._result import (
    Degrees,
    Flags,
    Floats,
    MetresPerSecond,
    Result,
    Seconds,
    Speed,
)


class Waves(Result):
    """Plane waves along each direction: three, fastest first, or the one that was asked for.

    Attributes
    ----------
    phase_velocity : (..., 3 waves)
    polarization : (..., 3 waves, 3), orthonormal. The first wave's points forward; the signs of the
        others mean nothing. Where two speeds are equal, any pair in their plane is right.
    group_velocity : (..., 3 waves, 3)
    valid : False, with NaN, for a direction that is zero or not finite.
    """

    _batch_field = "valid"
    _summary = ("phase_velocity",)

    phase_velocity: MetresPerSecond
    polarization: Floats
    group_velocity: MetresPerSecond
    valid: Flags


class Thomsen(Result):
    """Thomsen's (1986) parameters, with the velocities along the symmetry axis."""

    _batch_field = "vp"

    vp: Speed
    vs: Speed
    epsilon: float
    delta: float
    gamma: float
    axis: Floats


class Tsvankin(Result):
    """Tsvankin's (1997) parameters. Those numbered 1, 2 and 3 are of the plane normal to x, y or z.

    `vp` and `vs` are vertical, and `vs` is of the wave that is polarised along x.
    """

    _batch_field = "vp"

    vp: Speed
    vs: Speed
    epsilon1: float
    epsilon2: float
    delta1: float
    delta2: float
    delta3: float
    gamma1: float
    gamma2: float


class PathSplitting(Result):
    """Splitting along straight paths.

    Attributes
    ----------
    fast : azimuth of the fast polarisation, in [-90, 90). NaN where the two speeds are equal.
    polarization : that polarisation as a unit vector.
    delay : of the slow wave behind the fast one.
    anisotropy : 100 (V1 - V2) / mean.
    """

    _batch_field = "delay"
    _summary = ("fast", "delay", "anisotropy")

    fast: Degrees
    polarization: Floats
    delay: Seconds
    anisotropy: Floats
