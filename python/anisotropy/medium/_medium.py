"""The elastic medium."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import (
    Array,
    choice,
    common_shape,
    finite,
    floats,
    limit_result,
    mass_density,
    number,
    speed,
    thread_count,
)
from .._errors import InputError
from .._labels import labelled
from .._result import Floats, Result, shaped
from ..geometry import wrap_axial
from ..geometry._lines import one_direction, vectors
from ..geometry._rotations import checked_rotation
from . import _tensors
from ._results import PathSplitting, Thomsen, Tsvankin, Waves
from ._transverse import COLUMNS, ROWS, thomsen_of

_WAVES = {"P": 0, "S1": 1, "S2": 2, "SV": 1, "SH": 2}


def _checked(stiffness: ArrayLike) -> Array:
    matrix = finite("stiffness", stiffness)
    if matrix.shape != (6, 6):
        raise InputError(f"stiffness must be a 6 x 6 Voigt matrix, not of shape {matrix.shape}")
    size = np.abs(matrix).max()
    if not 3e5 < size < 1e14:
        hint = "looks like GPa or MPa" if size < 1e14 else "no solid does"
        raise InputError(f"stiffness reaches {size:g}, which {hint}: give it in Pa")
    skew = np.abs(matrix - matrix.T)
    if skew.max() > 1e-6 * size:
        i, j = np.unravel_index(skew.argmax(), (6, 6))
        raise InputError(
            f"stiffness is not symmetric: C{i + 1}{j + 1} is {matrix[i, j]:g} and "
            f"C{j + 1}{i + 1} is {matrix[j, i]:g}. Give both triangles"
        )
    matrix = (matrix + matrix.T) / 2
    if (lowest := np.linalg.eigvalsh(matrix)[0]) <= 1e-9 * size:
        raise InputError(
            f"stiffness is unstable: it is not positive definite (one eigenvalue is {lowest:.3g} "
            "Pa), so that some strain would take no work"
        )
    matrix.flags.writeable = False
    return matrix


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Medium:
    """A homogeneous elastic solid.

    Parameters
    ----------
    stiffness : array_like, shape (6, 6)
        In Pa, in Voigt's order xx, yy, zz, yz, xz, xy, where x is north, y east and z down.
    density : float
        In kg/m³.

    Examples
    --------
    >>> shale = Medium.from_thomsen(3000, 1500, 2400, epsilon=0.22, gamma=0.105)
    >>> shale.waves([1, 0, 0]).phase_velocity.round()
    array([3600., 1650., 1500.])
    """

    stiffness: Array
    density: float
    # The axis as `from_thomsen` was given it. A fit starts from it, and a stiffness cannot hold the
    # axis of an isotropic rock, or the trend of an upright one.
    _given_axis = None

    def __init__(self, stiffness: ArrayLike, density: float) -> None:
        object.__setattr__(self, "stiffness", _checked(stiffness))
        object.__setattr__(self, "density", mass_density("density", density))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.stiffness, self.density), {"_given_axis": self._given_axis}

    def __repr__(self) -> str:
        lame, shear = _tensors.isotropic_part(self.stiffness)
        vp, vs = np.sqrt(np.array([lame + 2 * shear, shear]) / self.density)
        return f"Medium(mean vp={vp:.0f}, mean vs={vs:.0f}, density={self.density:g})"

    @classmethod
    def isotropic(cls, vp: float, vs: float, density: float) -> Self:
        """Make an isotropic rock.

        Parameters
        ----------
        vp, vs : float
            The P and S velocities, in m/s.
        density : float
            In kg/m³.

        Returns
        -------
        Medium
        """
        if speed("vp", vp) ** 2 <= 4 / 3 * speed("vs", vs) ** 2:
            raise InputError(f"vp {vp:g} and vs {vs:g} are unstable: vp must exceed 1.155 vs")
        return cls.from_thomsen(vp, vs, density)

    @classmethod
    def from_thomsen(
        cls,
        vp: float,
        vs: float,
        density: float,
        *,
        epsilon: float = 0,
        delta: float = 0,
        gamma: float = 0,
        axis: ArrayLike = (0, 0, 1),
    ) -> Self:
        """Make a transversely isotropic rock from Thomsen's (1986) parameters.

        Parameters
        ----------
        vp, vs : float
            The P and S velocities along the symmetry axis, in m/s.
        density : float
            In kg/m³.
        epsilon, delta, gamma : float, default: 0
            As fractions. The exact definitions are used, so that they need not be small.
        axis : array_like, default: (0, 0, 1)
            The symmetry axis, as north, east and down.

        Returns
        -------
        Medium
        """
        density = mass_density("density", density)
        c33 = density * speed("vp", vp) ** 2
        c44 = density * speed("vs", vs) ** 2
        if c44 >= c33:
            raise InputError(f"vp {vp:g} must exceed vs {vs:g}: are the two swapped?")
        given = {"epsilon": epsilon, "delta": delta, "gamma": gamma}
        epsilon, delta, gamma = (
            number(f"{n}, as a fraction,", v, -0.5, 10) for n, v in given.items()
        )
        square = (c33 - c44) * (2 * delta * c33 + c33 - c44)
        if square < 0:
            raise InputError(
                f"delta is {delta:g}: these velocities allow {(c44 / c33 - 1) / 2:.3f} at least"
            )
        upright = _tensors.hexagonal(
            c33 * (1 + 2 * epsilon), c33, np.sqrt(square) - c44, c44, c44 * (1 + 2 * gamma)
        )
        direction = one_direction("axis", axis)
        rock = cls(_tensors.rotate(upright, _tensors.from_vertical(direction)), density)
        object.__setattr__(rock, "_given_axis", direction.tolist())
        return rock

    @classmethod
    @labelled()
    def from_layers(
        cls, layers: Sequence["Medium"], thicknesses: ArrayLike, *, normal: ArrayLike = (0, 0, 1)
    ) -> Self:
        """Average layers of any symmetry that are much thinner than a wavelength.

        Parameters
        ----------
        layers : sequence of Medium
            The rocks.
        thicknesses : array_like, shape (layers,)
            In any unit, since only their ratios matter.
        normal : array_like, default: (0, 0, 1)
            The normal to the layers, as north, east and down.

        Returns
        -------
        Medium
            The average of Backus (1962), with the mean density.
        """
        shares = finite("thicknesses", thicknesses)
        if not isinstance(layers, Sequence) or shares.shape != (len(layers),):
            raise InputError(
                f"thicknesses must have one value for each layer, not shape {shares.shape}"
            )
        if (shares < 0).any() or not shares.any():
            raise InputError("thicknesses must not be negative, nor all zero")
        shares = shares / shares.max()
        shares /= shares.sum()
        turn = _tensors.from_vertical(one_direction("normal", normal))
        level = _tensors.rotate(
            np.array([require_medium("a layer", m).stiffness for m in layers]), turn.T
        )
        density = shares @ [layer.density for layer in layers]
        return cls(_tensors.rotate(_tensors.layered(level, shares), turn), density)

    def rotated(self, rotation: Any) -> Self:
        """Turn the medium.

        Parameters
        ----------
        rotation : array_like, shape (3, 3), or scipy.spatial.transform.Rotation
            The turn, as from `geometry.rotation` or `geometry.frame`.

        Returns
        -------
        Medium
        """
        return type(self)(_tensors.rotate(self.stiffness, checked_rotation(rotation)), self.density)

    @functools.cached_property
    def _transverse(self) -> tuple[Array, Array]:
        """The symmetry axis, and the stiffness made exactly symmetric about it."""
        axis = _tensors.best_axis(self.stiffness)
        symmetric = _tensors.spun(self.stiffness, axis)
        if (off := _tensors.departure(self.stiffness, symmetric)) > _tensors.SYMMETRY_TOLERANCE:
            raise InputError(
                f"this needs a transversely isotropic medium, and the stiffness departs {off:.1%} "
                "from that about its best axis. Other media have the waves P, S1 and S2"
            )
        return axis, symmetric

    def thomsen(self) -> Thomsen:
        """Give Thomsen's (1986) parameters, about the medium's own symmetry axis.

        The medium must be transversely isotropic. For a measured one, see `nearest_transverse`.

        Returns
        -------
        Thomsen
        """
        axis, stiffness = self._transverse
        c = _tensors.rotate(stiffness, _tensors.from_vertical(axis).T)
        vp, vs, epsilon, delta, gamma = map(float, thomsen_of(c[ROWS, COLUMNS] / self.density))
        return Thomsen(vp=vp, vs=vs, epsilon=epsilon, delta=delta, gamma=gamma, axis=axis)

    def nearest_transverse(self) -> "NearestTransverse":
        """Find the transversely isotropic medium that is nearest to this one, about any axis.

        Returns
        -------
        NearestTransverse
            About a given axis, the nearest stiffness is the mean over all turns.

        Examples
        --------
        >>> shale = Medium.from_thomsen(3000, 1500, 2400, epsilon=0.2, axis=(0, 3, 4))
        >>> printed = Medium(shale.stiffness.round(-8), 2400)
        >>> print(f"{printed.nearest_transverse().medium.thomsen().epsilon:.2f}")
        0.20
        """
        axis = _tensors.nearest_axis(self.stiffness)
        mean = _tensors.spun(self.stiffness, axis)
        distance = float(_tensors.size(self.stiffness - mean) / _tensors.size(self.stiffness))
        return NearestTransverse(medium=Medium(mean, self.density), axis=axis, distance=distance)

    def tsvankin(self) -> Tsvankin:
        """Give Tsvankin's (1997) parameters of an orthorhombic medium.

        Its planes of symmetry must be those of x, y and z: turn it first with `rotated`.

        Returns
        -------
        Tsvankin
        """
        c = self.stiffness
        kept = np.eye(6, dtype=bool)
        kept[:3, :3] = True
        if (off := _tensors.departure(c, c * kept)) > _tensors.SYMMETRY_TOLERANCE:
            raise InputError(
                f"this needs an orthorhombic medium along x, y and z, and the stiffness departs "
                f"{off:.1%} from that: turn its planes of symmetry onto the axes with rotated()"
            )

        def delta(along: float, coupling: float, shear: float) -> float:
            return ((coupling + shear) ** 2 - (along - shear) ** 2) / (2 * along * (along - shear))

        return Tsvankin(
            vp=np.sqrt(c[2, 2] / self.density),
            vs=np.sqrt(c[4, 4] / self.density),
            epsilon1=(c[1, 1] / c[2, 2] - 1) / 2,
            epsilon2=(c[0, 0] / c[2, 2] - 1) / 2,
            delta1=delta(c[2, 2], c[1, 2], c[3, 3]),
            delta2=delta(c[2, 2], c[0, 2], c[4, 4]),
            delta3=delta(c[0, 0], c[0, 1], c[5, 5]),
            gamma1=(c[5, 5] / c[4, 4] - 1) / 2,
            gamma2=(c[5, 5] / c[3, 3] - 1) / 2,
        )

    def saturated(
        self, *, porosity: float, fluid_modulus: float, fluid_density: float, mineral_modulus: float
    ) -> Self:
        """Fill the pores of this dry rock, by Gassmann's (1951) equation for any symmetry.

        Parameters
        ----------
        porosity : float
            As a fraction.
        fluid_modulus, mineral_modulus : float
            Bulk moduli in Pa. The mineral is isotropic.
        fluid_density : float
            In kg/m³.

        Returns
        -------
        Medium
            It holds at low frequencies, where the fluid's pressure is the same in all pores.

        Notes
        -----
        With :math:`b_I = \\delta_I - (C_{I1} + C_{I2} + C_{I3}) / 3 K_m`, the stiffness grows by

        .. math:: b_I b_J / [(b_1 + b_2 + b_3) / 3 K_m + \\phi (1 / K_f - 1 / K_m)].
        """
        pores = number("porosity, as a fraction,", porosity, 1e-9, 1)
        fluid = number("fluid_modulus, in Pa,", fluid_modulus, 1e3, 1e13)
        mineral = number("mineral_modulus, in Pa,", mineral_modulus, fluid, 1e13)
        mass = number("fluid_density", fluid_density, 0, 3e4)
        if 0 < mass < 30 and fluid > 1e8:
            raise InputError(f"fluid_density is {mass:g}, which looks like g/cm³: give it in kg/m³")
        biot = (np.arange(6) < 3) - self.stiffness[:3].sum(axis=0) / (3 * mineral)
        if biot[:3].sum() <= 0:
            raise InputError(f"the dry rock is stiffer than its mineral_modulus of {mineral:g} Pa")
        storage = biot[:3].sum() / (3 * mineral) + pores * (1 / fluid - 1 / mineral)
        return type(self)(
            self.stiffness + np.outer(biot, biot) / storage, self.density + pores * mass
        )

    def waves(self, directions: ArrayLike, *, wave: str | None = None, workers: int = 1) -> Waves:
        r"""Find the plane waves that travel in given directions.

        Parameters
        ----------
        directions : array_like, shape (..., 3)
            The phase directions, as north, east and down, of any length.
        wave : {"P", "S1", "S2", "SV", "SH"}, optional
            Keeps one wave. The first three are named by speed. SV and SH need a transversely
            isotropic medium, and keep their names where their speeds cross.
        workers : int, default: 1
            The number of threads, or -1 for every core.

        Returns
        -------
        Waves

        Notes
        -----
        For a unit direction :math:`n`, the phase velocities :math:`v` and the polarisations
        :math:`g` solve Christoffel's equation exactly:

        .. math:: C_{ijkl} n_j n_l g_k = \rho v^2 g_i

        Examples
        --------
        >>> Medium.isotropic(4000, 2000, 2500).waves([0, 3, 4], wave="P").group_velocity.round() + 0
        array([   0., 2400., 3200.])
        """
        if wave is not None:
            choice("wave", wave, _WAVES)
        given = vectors("directions", directions, np.inf)
        limit_result("the waves", 7 * given.size)
        axis, stiffness = self._transverse if wave in ("SV", "SH") else (None, self.stiffness)
        moduli = stiffness[None] / self.density
        threads = thread_count(workers)
        found = _core.waves(moduli, axis, given.reshape(1, -1, 3), True, threads)
        out = {name: value[0] for name, value in found.items()}
        valid = ~np.isnan(out["phase_velocity"][:, 0])
        if wave is not None:
            out = {name: value[:, _WAVES[wave]].copy() for name, value in out.items()}
        return Waves(**shaped(given.shape[:-1], **out, valid=valid))

    @labelled()
    def splitting(
        self, directions: ArrayLike, length: ArrayLike, *, workers: int = 1
    ) -> PathSplitting:
        r"""Predict the splitting of a shear wave along straight paths.

        Parameters
        ----------
        directions : array_like, shape (..., 3)
            The paths' directions, as north, east and down.
        length : array_like
            Their lengths in metres, for all or for each.
        workers : int, default: 1
            The number of threads, or -1 for every core.

        Returns
        -------
        PathSplitting

        Notes
        -----
        The wave is taken as plane, so that over a length :math:`L`

        .. math:: \delta t = L \left( 1 / v_\text{slow} - 1 / v_\text{fast} \right).

        For a ray from a point source, that is right to first order in the anisotropy.

        Examples
        --------
        >>> rock = Medium.from_thomsen(4000, 2000, 2500, gamma=0.05, axis=(1, 1, 0))
        >>> seen = rock.splitting([0, 0, 1], 1000)
        >>> print(f"{seen.fast:.0f} {seen.delay:.4f}")
        -45 0.0233
        """
        waves = self.waves(directions, workers=workers)
        metres = floats("length", length)
        if (metres < 0).any():
            raise InputError(f"length must not be negative, but one is {np.nanmin(metres):g}")
        shape = common_shape(directions=np.shape(waves.valid), length=metres.shape)
        fast, slow = (np.broadcast_to(waves.phase_velocity[..., i], shape) for i in (1, 2))
        split = fast - slow > 1e-10 * fast
        motion = np.where(split[..., None], waves.polarization[..., 1, :], np.nan)
        azimuth = np.degrees(np.arctan2(motion[..., 1], motion[..., 0]))
        return PathSplitting(
            fast=wrap_axial(np.where(np.abs(motion[..., 2]) < 1 - 1e-14, azimuth, np.nan)),
            polarization=motion,
            delay=shear_delay(fast, slow, metres),
            anisotropy=shear_anisotropy(fast, slow),
        )


class NearestTransverse(Result):
    """The transversely isotropic medium that is nearest to another.

    Attributes
    ----------
    medium : Medium
    axis : ndarray
        Its symmetry axis, as a unit vector that points down.
    distance : float
        What it leaves out, as a share of the norm of the stiffness tensor.
    """

    _batch_field = "distance"
    _shared = ("medium",)

    medium: Medium
    axis: Floats
    distance: float


def plane_waves(moduli: Array, directions: Array, *, group: bool = True) -> dict[str, Array]:
    """`Medium.waves` for many media: stiffness over density, and directions (media or 1, n, 3)."""
    return _core.waves(moduli, None, directions, group, 1)


def shear_delay(fast: Array, slow: Array, length: Array) -> Array:
    return length * (1 / slow - 1 / fast)


def shear_anisotropy(fast: Array, slow: Array) -> Array:
    return 200 * (fast - slow) / (fast + slow)


def require_medium(name: str, value: Any) -> Medium:
    if not isinstance(value, Medium):
        raise InputError(
            f"{name} must be a Medium, such as Medium.isotropic gives, not {value!r:.60}"
        )
    return value


@functools.lru_cache(maxsize=64)
def vertical_constants(host: Medium) -> tuple[float, float]:
    """λ and μ of the isotropic rock that has a host's vertical P and mean vertical S speeds."""
    constants = _tensors.isotropic_part(host.stiffness)
    if _tensors.departure(host.stiffness, _tensors.isotropic(*constants)) < 1e-12:
        return constants
    slow, fast, modulus = np.linalg.eigvalsh(host.stiffness[2:5, 2:5])
    if modulus < 1.01 * fast:
        raise InputError("the host's vertical P and S speeds are too alike to define its cracks")
    return float(modulus - slow - fast), float(slow + fast) / 2


def lame_constants(name: str, value: Any) -> tuple[float, float]:
    """λ and μ of a medium that must be isotropic."""
    stiffness = require_medium(name, value).stiffness
    constants = _tensors.isotropic_part(stiffness)
    if (
        off := _tensors.departure(stiffness, _tensors.isotropic(*constants))
    ) > _tensors.SYMMETRY_TOLERANCE:
        raise InputError(f"{name} must be isotropic, but its stiffness departs {off:.1%} from that")
    return constants
