"""Methods that give a fast shear direction, and an amount of splitting, along known paths."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array
from .._errors import InputError
from .._labels import labelled
from ..borehole._geometry import hole_axis
from ..geometry import line, wrap_axial
from ..geometry._lines import unit_vectors
from ..medium import Medium
from ..medium._medium import lame_constants, plane_waves, shear_anisotropy, shear_delay
from ._observation import Compared, Observation, flat, inverse_errors, shown_errors

# A record passes as a null while |sin 2(fast - polarisation)| is about this small; and this share
# of polarisations are that near an axis by chance.
_NULL_SINE, _NULL_CHANCE = 0.25, 0.25
_RANDOM_TURN = 90 / np.sqrt(3)  # the rms angle between two unrelated axes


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
        (turn, first), (size, second) = (
            inverse_errors("fast_error", columns["fast_error"], self._measured[0], 10),
            inverse_errors(
                f"{amount}_error", columns[f"{amount}_error"], self._measured[1], typical / 10
            ),
        )
        # The third part is the price of predicting no fast direction where one was seen.
        self._measured = np.vstack([self._measured, np.zeros(len(self), bool)])
        self._weights, self._given, self._groups = (turn, size), (first, second, first), (0, 1, 0)

    def _size(self, fast: Array, slow: Array) -> Array:
        raise NotImplementedError

    def _predicted(self, moduli: Array) -> tuple[Array, Array]:
        """The fast direction less the observed one, in degrees, and the amount."""
        waves = plane_waves(moduli, self._directions[None], group=False)
        x, y, z = np.moveaxis(waves["polarization"][..., 1, :], -1, 0)
        along, across = (x * axis[0] + y * axis[1] + z * axis[2] for axis in self._axes)
        speeds = waves["phase_velocity"]
        turn = np.arctan2(across * np.copysign(1, along), np.abs(along))
        return np.degrees(turn, out=turn), self._size(speeds[..., 1], speeds[..., 2])

    def _parts(self, turn: Array, size: Array) -> list[Array]:
        weights = self._weights[1]
        # Where the two speeds cross, the fast direction jumps. Over a splitting too small to
        # measure, its residual fades into that of a random one, so the misfit stays continuous.
        seen = np.square((4 * size * weights) ** 2) + 1e12 * (weights == 0)
        faded = self._weights[0] / np.sqrt(1 + seen)
        off = (size - np.nan_to_num(self._amount)) * weights
        return [turn * faded * np.sqrt(seen), off, _RANDOM_TURN * faded]

    def _residuals(self, normals: Array, moduli: Array) -> Array:
        return np.stack(self._parts(*self._predicted(moduli)), axis=1)[:, None]

    def _compared(self, normals: Array, moduli: Array) -> list[Compared]:
        (turn,), (size,) = self._predicted(moduli)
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

    Parameters
    ----------
    directions : (..., 3), along each ray, either way.
    length : metres of each ray that lie in the cracked rock. With NaN, only `fast` is used.
    fast, delay : azimuth in degrees, and seconds. Either may be NaN.
    fast_error, delay_error : left out, they are taken from the scatter. For a null, `delay_error`
        is the least delay that would have been seen: by default twice the others' median error.
    null : True where no splitting was seen. That says that the delay is small or, if the wave's
        `polarization` azimuth lies along the fast or slow direction, that it could not be seen.
    name : the method's label in the result.
    scale : observations of one scale share their crack densities. By default, each class does.
    host : the uncracked rock here, if it is not the one given to `fit`.
    """

    _kind, _quantity = "splitting", "delay_s"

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
        self._null, self._length = own["null"], np.nan_to_num(own["length"], nan=1.0)
        azimuth = np.where(self._null, own["polarization"], own["fast"])
        self._set(own | _level_axes(azimuth), "delay", ~self._null)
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

    def _check_against(self, host: Medium) -> None:
        speed = np.sqrt(lame_constants("host", host)[1] / host.density)
        shares = (self._amount * speed / self._length)[self._measured[1]]
        if shares.size and (share := np.median(shares)) > 1:
            raise InputError(
                f"the delays of {self.name} are {share:.0f} times the travel times: give delay in "
                "seconds and length in metres"
            )


class Log(_Shear):
    """A cross-dipole log: the fast direction, and anisotropy in per cent, along a hole.

    `fast` is an azimuth. In a hole near the horizontal give `fast_plunge` too, toward that azimuth:
    `fast_error` is then an angle about the hole. The other options are those of `Splitting`.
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
    """Vertical shear reflections: the fast azimuth, and γ, the delay over the fast wave's time.

    The options are those of `Splitting`.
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
