"""Methods that give a fast shear direction, and an amount of splitting, along known paths."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array
from .._errors import InputError
from .._labels import labelled
from ..borehole._geometry import hole_axis
from ..geometry import line, transverse_axes, wrap_axial
from ..geometry._lines import unit_vectors
from ..medium import Medium
from ..medium._medium import plane_waves, shear_anisotropy, shear_delay, vertical_constants
from ..medium._tensors import strain
from . import _chance
from ._observation import Compared, Cover, Observation, flat, inverse_errors, shown_errors
from ._swarms import swarms_of

# A record passes as a null while |sin 2(fast - polarisation)| is about this small; and this share
# of polarisations are that near an axis by chance.
_NULL_SINE, _NULL_CHANCE = 0.25, 0.25
# The patterns of chance are tried on no more rays than this, evenly chosen.
_MOST_TESTED = 5000


class _Shear(Observation):
    _quantity: ClassVar[str]

    def _set(self, columns: dict[str, Array], amount: str, split: Array | bool = True) -> None:
        """Angles are taken from the line `first` toward the line `second`."""
        self._directions, self._fast = columns["directions"], columns["fast"]
        self._amount = np.where(split, columns[amount], np.nan)
        if (self._amount < 0).any():
            raise InputError(f"{amount} must not be negative, but one is {np.nanmin(self._amount)}")
        self._axes = np.nan_to_num([columns["first"].T, columns["second"].T])
        self._measured = np.array([~np.isnan(self._fast) & split, ~np.isnan(self._amount)])
        typical = np.mean(self._amount[self._measured[1]]) if self._measured[1].any() else 1.0
        turn, first = inverse_errors("fast_error", columns["fast_error"], self._measured[0], 10)
        size, second = inverse_errors(
            f"{amount}_error", columns[f"{amount}_error"], self._measured[1], typical / 10
        )
        self._weights, self._given, self._groups = (turn, size), (first, second), (0, 1)

    def _size(self, fast: Array, slow: Array) -> Array:
        raise NotImplementedError

    def _turn(self, motion: Array, rows: Any = slice(None)) -> Array:
        """The direction of a fast wave's motion less the observed one, in degrees."""
        x, y, z = np.moveaxis(motion, -1, 0)
        along, across = (x * a[0, rows] + y * a[1, rows] + z * a[2, rows] for a in self._axes)
        turn = np.arctan2(across * np.copysign(1, along), np.abs(along))
        return np.degrees(turn, out=turn)

    def _split(self, moduli: Array) -> tuple[Array, Array]:
        """The fast wave's motion, and the amount."""
        waves = plane_waves(moduli, self._directions[None], group=False)
        speeds = waves["phase_velocity"]
        return waves["polarization"][..., 1, :], self._size(speeds[..., 1], speeds[..., 2])

    def _predicted(self, moduli: Array, cover: Cover | None) -> tuple[Array, Array]:
        motion, size = self._split(moduli)
        return self._turn(motion), size

    def _parts(self, turn: Array, size: Array) -> list[Array]:
        weights = self._weights[1]
        # Where the two speeds cross, the fast direction jumps. Over a splitting too small to
        # measure either wave may be the fast one, so that the misfit stays continuous.
        either = (weights > 0) / (1 + np.square((4 * size * weights) ** 2))
        saved = np.maximum(180 * np.abs(turn) - 90**2, 0)
        angle = np.copysign(np.sqrt(np.abs(turn**2 - either * saved)), turn)
        return [angle * self._weights[0], (size - np.nan_to_num(self._amount)) * weights]

    def _residuals(self, normals: Array, moduli: Array, cover: Cover | None) -> Array:
        return np.stack(self._parts(*self._predicted(moduli, cover)), axis=1)[:, None]

    def _groups_of(self, rows: Array) -> Array:
        return rows if self._swarms is None else self._swarms[rows]

    def _chance(self, trials: Callable[[], Array]) -> float:
        rows = np.flatnonzero(self._measured[0])
        if len(rows) < _chance.FEWEST:
            return np.nan
        rows = rows[:: -(-len(rows) // _MOST_TESTED)]
        rays = self._directions[rows]
        waves = plane_waves(trials(), rays[None], group=False)
        turns = self._turn(waves["polarization"][..., 1, :], rows)
        # In layered rock SH is fast on one side of some incidence, and SV on the other.
        level = self._turn(transverse_axes(rays)[:, 1], rows)
        steep = np.abs(rays[:, 2]) > np.cos(np.radians(np.arange(0, 90, 5)))[:, None]
        turns = np.radians(
            2 * np.vstack([turns, level + 90 * steep, level + 90 * ~steep]), dtype="f"
        )
        agreement = np.nan_to_num(np.cos(turns) + 1j * np.sin(turns))
        return _chance.of_directions(agreement, self._groups_of(rows))

    def _explained(self, normals: Array, moduli: Array, cover: Cover | None) -> float:
        if not (rows := np.flatnonzero(self._measured[0])).size:
            return np.nan
        groups = self._groups_of(rows)
        turn = self._predicted(moduli, cover)[0][0, rows]
        return float(
            np.average(np.cos(np.radians(2 * turn)), weights=1 / np.bincount(groups)[groups])
        )

    def _linear(self, speed: float) -> tuple[Array, Array]:
        """The splitting as amount times exp(2iψ), and its first-order change with the moduli.

        ψ is the fast wave's angle about its ray. The shapes are (rays,) and (rays, 6, 6).
        """
        rays, rows = self._directions, self._measured[0]
        first, second = np.moveaxis(transverse_axes(rays), 1, 0)
        motion = np.cross(rays, self._axes[1].T)
        angle = np.arctan2((motion * second).sum(axis=1), (motion * first).sum(axis=1))
        gain = self._size(np.full(len(self), 1.001 * speed), np.full(len(self), speed)) / (
            0.002 * speed**2
        )
        # A direction alone stands for 2% of anisotropy.
        amount = np.where(self._measured[1], self._amount, 0.04 * speed**2 * gain)
        mixed = strain(first, rays) + 1j * strain(second, rays)
        slopes = gain[:, None, None] * mixed[:, :, None] * mixed[:, None]
        return (amount * np.exp(2j * angle))[rows], slopes[rows]

    def _compared(self, normals: Array, moduli: Array, cover: Cover | None) -> list[Compared]:
        (turn,), (size,) = self._predicted(moduli, cover)
        fast = np.where(self._measured[0], wrap_axial(self._fast), np.nan)
        errors = list(map(shown_errors, self._weights, self._given))
        return [
            Compared("fast_deg", fast, fast + turn, errors[0]),
            Compared(self._quantity, self._amount, size, errors[1]),
        ]


def _level_axes(azimuth: Array) -> dict[str, Array]:
    return {"first": line(azimuth, 0), "second": line(azimuth + 90, 0)}


class Splitting(_Shear):
    """Shear-wave splitting along straight rays. The arguments broadcast together.

    Rays whose vectors agree within 5% are a swarm. As far as their residuals are alike, they count
    as one.

    Parameters
    ----------
    directions : array_like, shape (..., 3)
        Along each ray, either way, as north, east and down.
    length : array_like
        The metres of each ray that lie in the cracked rock. With NaN, only `fast` is used.
    fast, delay : array_like
        The fast azimuth in degrees, and the delay in seconds. Either may be NaN.
    fast_error, delay_error : array_like, optional
        Standard errors, which by default come from the scatter. For a null, `delay_error` is the
        least delay that would have been seen, and by default is twice the others' median error.
    null : array_like of bool, default: False
        True where no splitting was seen. That says that the delay is small, or that the wave was
        polarised along the fast or the slow direction.
    polarization : array_like, optional
        The azimuth of a null's motion, in degrees.
    name : str, optional
        The method's label in the result.
    scale : str, optional
        Observations of one scale share their crack densities. By default, those of one class do.
    host : Medium, optional
        The uncracked rock here, if it is not the one that is given to `fit`.
    """

    _kind, _quantity = "splitting", "delay_s"
    _rises = True

    @labelled()
    def __init__(
        self,
        directions: ArrayLike,
        length: ArrayLike,
        fast: ArrayLike,
        delay: ArrayLike,
        *,
        fast_error: ArrayLike | None = None,
        delay_error: ArrayLike | None = None,
        null: ArrayLike = False,
        polarization: ArrayLike | None = None,
        name: str | None = None,
        scale: str | None = None,
        host: Medium | None = None,
    ) -> None:
        super().__init__(name, scale, host)
        given = flat(
            {"directions": unit_vectors("directions", directions)},
            **{"length": length, "fast": fast, "delay": delay, "null": null},
            **{"fast_error": fast_error, "delay_error": delay_error, "polarization": polarization},
        )
        if (given["length"] <= 0).any():
            raise InputError(f"length must be above zero, but one is {np.nanmin(given['length'])}")
        given["null"], given["delay"] = given["null"] > 0, given["delay"] + 0 * given["length"]
        some = np.where(
            given["null"],
            ~np.isnan(given["length"]),
            ~np.isnan(np.fmax(given["fast"], given["delay"])),
        )
        own = self._keep(some & ~np.isnan(given["directions"][:, 0]), given)
        self._null = own["null"]
        self._length = np.nan_to_num(own["length"], nan=1.0)
        azimuth = np.where(self._null, own["polarization"], own["fast"])
        self._set(own | _level_axes(azimuth), "delay", ~self._null)
        self._swarms = swarms_of(self._directions * self._length[:, None])
        self._depths = np.abs(self._directions[:, 2]) * own["length"]
        if self._null.any():
            self._add_nulls(own["delay_error"], ~np.isnan(azimuth))

    def _add_nulls(self, errors: Array, polarized: Array) -> None:
        others = errors[self._measured[1] & (errors > 0)]
        usual = 2 * np.median(others) if others.size else np.nan
        self._unseen = np.where(errors > 0, errors, usual)[self._null]
        if np.isnan(self._unseen).any():
            raise InputError("a null needs a delay_error: the least delay that would be seen")
        self._polarized = polarized[self._null]
        self._measured = np.vstack([self._measured, self._null])
        self._given, self._groups = (*self._given, True), (*self._groups, -1)

    def _size(self, fast: Array, slow: Array) -> Array:
        return shear_delay(fast, slow, self._length)

    def _predicted(self, moduli: Array, cover: Cover | None) -> tuple[Array, Array]:
        if cover is None:
            return super()._predicted(moduli, cover)
        # Small splittings along one ray add as vectors, at twice their angles.
        share = np.fmin(cover.depth[:, None] / np.maximum(self._depths, 1e-9), 1)
        first, second = np.moveaxis(transverse_axes(self._directions), 1, 0)
        total: Any = 0
        for rock, part in (moduli, share), (cover.moduli, 1 - share):
            motion, size = self._split(rock)
            way = np.einsum("mni,ni->mn", motion, first + 1j * second)
            total = total + part * size * way**2 / (np.abs(way) ** 2 + 1e-300)
        angle = np.angle(total)[..., None] / 2
        return self._turn(np.cos(angle) * first + np.sin(angle) * second), np.abs(total)

    def _parts(self, turn: Array, size: Array) -> list[Array]:
        parts = super()._parts(turn, size)
        if self._null.any():
            seen = size[:, self._null] / self._unseen
            across = seen * np.sin(np.radians(2 * turn[:, self._null]))
            chance = _NULL_CHANCE + (1 - _NULL_CHANCE) * np.exp(-(seen**2) / 2)
            parts.append(np.zeros_like(size))
            parts[-1][:, self._null] = np.where(
                self._polarized,
                across / np.hypot(1, _NULL_SINE * seen),
                np.sqrt(np.abs(2 * np.log(chance))),
            )
        return parts

    def _stray_nulls(self, moduli: Array, cover: Cover | None) -> Array:
        """For each null, whether one model would have split it clearly."""
        turn, size = (each[0, self._null] for each in self._predicted(moduli, cover))
        is_oblique = np.abs(np.sin(np.radians(2 * turn))) > 2.5 * _NULL_SINE
        return self._polarized & is_oblique & (size > 2 * self._unseen)

    def _share_of_delays(self, moduli: Array, cover: Cover | None) -> float:
        """The median delay that one model gives the split rays, over the one that is measured."""
        split = self._measured[1] & (self._amount > 0)
        if not split.any():
            return np.nan
        return float(np.median(self._predicted(moduli, cover)[1][0, split] / self._amount[split]))

    def _check_against(self, host: Medium) -> None:
        speed = np.sqrt(vertical_constants(host)[1] / host.density)
        shares = (self._amount * speed / self._length)[self._measured[1]]
        if shares.size and (share := np.median(shares)) > 1:
            raise InputError(
                f"the delays of {self.name} are {share:.0f} times the travel times: give delay in "
                "seconds and length in metres"
            )


class Log(_Shear):
    """A cross-dipole log along a hole. The arguments broadcast together.

    Parameters
    ----------
    hole_azimuth, inclination : array_like
        The hole's direction in degrees, clockwise from north and from the downward vertical.
    fast : array_like
        The fast azimuth, in degrees.
    anisotropy : array_like
        The difference of the two shear speeds, in per cent of their mean.
    fast_plunge : array_like, optional
        The fast line's plunge toward that azimuth, in degrees. Give it in a hole near the
        horizontal. `fast_error` is then an angle about the hole.
    fast_error, anisotropy_error : array_like, optional
        Standard errors, which by default come from the scatter.
    name : str, optional
        The method's label in the result.
    scale : str, optional
        Observations of one scale share their crack densities. By default, those of one class do.
    host : Medium, optional
        The uncracked rock here, if it is not the one that is given to `fit`.
    """

    _kind, _quantity = "log", "anisotropy_percent"

    @labelled()
    def __init__(
        self,
        hole_azimuth: ArrayLike,
        inclination: ArrayLike,
        fast: ArrayLike,
        anisotropy: ArrayLike,
        *,
        fast_plunge: ArrayLike | None = None,
        fast_error: ArrayLike | None = None,
        anisotropy_error: ArrayLike | None = None,
        name: str | None = None,
        scale: str | None = None,
        host: Medium | None = None,
    ) -> None:
        super().__init__(name, scale, host)
        given = flat(
            {},
            **{"hole_azimuth": hole_azimuth, "inclination": inclination, "fast": fast},
            **{"anisotropy": anisotropy, "fast_plunge": fast_plunge, "fast_error": fast_error},
            anisotropy_error=anisotropy_error,
        )
        azimuth = np.where(given["inclination"] == 0, 0, given["hole_azimuth"])
        given["directions"] = hole_axis(azimuth, given["inclination"])
        some = ~np.isnan(np.fmax(given["fast"], given["anisotropy"]))
        own = self._keep(some & ~np.isnan(given["directions"][:, 0]), given)
        if (own["anisotropy"] > 150).any():
            raise InputError(f"anisotropy reaches {np.nanmax(own['anisotropy']):g}: give per cent")
        second = np.cross(own["directions"], line(own["fast"], own["fast_plunge"]))
        about = {"first": np.cross(second, own["directions"]), "second": second}
        axes = {
            n: np.where(np.isnan(second), a, about[n]) for n, a in _level_axes(own["fast"]).items()
        }
        self._set(own | axes, "anisotropy")

    def _size(self, fast: Array, slow: Array) -> Array:
        return shear_anisotropy(fast, slow)


class Alford(_Shear):
    """The splitting of vertical shear reflections. The arguments broadcast together.

    Parameters
    ----------
    fast : array_like
        The fast azimuth, in degrees clockwise from north.
    gamma : array_like
        The delay over the fast wave's time, as a fraction.
    fast_error, gamma_error : array_like, optional
        Standard errors, which by default come from the scatter.
    name : str, optional
        The method's label in the result.
    scale : str, optional
        Observations of one scale share their crack densities. By default, those of one class do.
    host : Medium, optional
        The uncracked rock here, if it is not the one that is given to `fit`.
    """

    _kind, _quantity = "alford", "gamma"

    @labelled()
    def __init__(
        self,
        fast: ArrayLike,
        gamma: ArrayLike,
        *,
        fast_error: ArrayLike | None = None,
        gamma_error: ArrayLike | None = None,
        name: str | None = None,
        scale: str | None = None,
        host: Medium | None = None,
    ) -> None:
        super().__init__(name, scale, host)
        given = flat(
            {"directions": np.array([0.0, 0, 1])},
            **{"fast": fast, "gamma": gamma, "fast_error": fast_error, "gamma_error": gamma_error},
        )
        own = self._keep(~np.isnan(np.fmax(given["fast"], given["gamma"])), given)
        if (own["gamma"] > 1).any():
            raise InputError(f"gamma reaches {np.nanmax(own['gamma']):g}: give it as a fraction")
        self._set(own | _level_axes(own["fast"]), "gamma")

    def _size(self, fast: Array, slow: Array) -> Array:
        return shear_delay(fast, slow, fast)
