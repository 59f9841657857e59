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

    With one wave, the fields have no axis of waves.

    Attributes
    ----------
    phase_velocity : ndarray, shape (..., 3 waves)
        In m/s.
    polarization : ndarray, shape (..., 3 waves, 3)
        Orthonormal vectors. The first wave's points forward, and the signs of the others mean
        nothing. Where two speeds are equal, any pair in their plane is right.
    group_velocity : ndarray, shape (..., 3 waves, 3)
        Vectors, in m/s.
    valid : ndarray of bool
        False, with NaN, for a direction that is zero or not finite.
    """

    _batch_field = "valid"
    _summary = ("phase_velocity",)

    phase_velocity: MetresPerSecond
    polarization: Floats
    group_velocity: MetresPerSecond
    valid: Flags


class Thomsen(Result):
    """Thomsen's (1986) parameters.

    Attributes
    ----------
    vp, vs : float
        The velocities along the symmetry axis, in m/s.
    epsilon, delta, gamma : float
        As fractions.
    axis : ndarray, shape (3,)
        The symmetry axis, as a unit vector.
    """

    _batch_field = "vp"

    vp: Speed
    vs: Speed
    epsilon: float
    delta: float
    gamma: float
    axis: Floats


class Tsvankin(Result):
    """Tsvankin's (1997) parameters of an orthorhombic medium.

    Attributes
    ----------
    vp, vs : float
        The vertical velocities in m/s. `vs` is that of the wave that is polarised along x.
    epsilon1, delta1, gamma1 : float
        Thomsen's parameters in the plane normal to x.
    epsilon2, delta2, gamma2 : float
        The same in the plane normal to y.
    delta3 : float
        δ in the horizontal plane, about x.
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
    """Splitting along straight paths. Each field has the shape of the paths.

    Attributes
    ----------
    fast : ndarray
        The azimuth of the fast polarisation, in degrees in [-90, 90). It is NaN where the two
        speeds are equal.
    polarization : ndarray, shape (..., 3)
        That polarisation as a unit vector.
    delay : ndarray
        Seconds by which the slow wave follows the fast one.
    anisotropy : ndarray
        The difference of the two speeds, in per cent of their mean.
    """

    _batch_field = "delay"
    _summary = ("fast", "delay", "anisotropy")

    fast: Degrees
    polarization: Floats
    delay: Seconds
    anisotropy: Floats
