"""Methods that measure the rock's own speed: travel times and cores."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, speeds, texts
from .._errors import InputError
from .._labels import labelled
from ..geometry._lines import unit_vectors, vectors
from ..medium import Medium
from ..medium._medium import plane_waves, vertical_constants
from . import _chance
from ._observation import Compared, Cover, Observation, flat, inverse_errors, shown_errors


def _wave_numbers(wave: Any, names: tuple[str, ...]) -> Array:
    given = texts("wave", wave)
    if unknown := set(given.ravel().tolist()) - set(names):
        raise InputError(f"wave must be one of {', '.join(names)}, not {min(unknown)!r:.60}")
    return (given[..., None] == np.array(names)).argmax(axis=-1)


class _Speeds(Observation):
    _absolute = True
    _quantity: str

    def _set(self, values: Array, errors: Array, weights: Array | float = 1.0) -> None:
        self._values = values
        self._measured = np.ones((1, len(values)), bool)
        guess = np.abs(values).mean() / 100
        self._weights, given = inverse_errors("errors", errors, self._measured[0], guess)
        self._weights *= np.sqrt(weights if given else weights / np.median(weights))
        self._given, self._groups = (given,), (0,)

    def _predicted(self, normals: Array, moduli: Array) -> Array:
        raise NotImplementedError

    def _paths(self) -> tuple[Array, Array, Array, Array]:
        """For each value: its direction, its length, its wave's number, and that of its speed.

        In an isotropic rock, values over lengths are equal where the last is; -1 stands for zero.
        """
        raise NotImplementedError

    def _levels(self) -> Array:
        speed = self._paths()[3]
        return (speed[:, None] == np.arange(2)).astype(float)

    def _chance(self, trials: Callable[[], Array]) -> float:
        directions, lengths, waves, _ = self._paths()
        values, weights = self._values / lengths, self._weights * lengths
        return _chance.of_speeds(directions, values, weights, self._levels(), waves)

    def _explained(self, normals: Array, moduli: Array, cover: Cover | None) -> float:
        design = self._levels() * (self._paths()[1] * self._weights)[:, None]
        values = self._values * self._weights
        plain = values - design @ np.linalg.lstsq(design, values)[0]
        left = np.sum(self._residuals(normals, moduli, cover) ** 2)
        return float(1 - left / (plain @ plain + 1e-300))

    def _residuals(self, normals: Array, moduli: Array, cover: Cover | None) -> Array:
        return ((self._predicted(normals, moduli) - self._values) * self._weights)[:, None, None]

    def _compared(self, normals: Array, moduli: Array, cover: Cover | None) -> list[Compared]:
        errors = shown_errors(self._weights, self._given[0])
        return [Compared(self._quantity, self._values, self._predicted(normals, moduli)[0], errors)]


class Core(_Speeds):
    """The phase velocities of a core. The arguments broadcast together.

    Parameters
    ----------
    directions : array_like, shape (..., 3)
        As north, east and down, and not in the specimen's own frame.
    velocities : array_like
        In m/s.
    wave : {"P", "S1", "S2"} or array_like of them, default: "P"
        The wave of all readings, or of each.
    errors : array_like, optional
        Standard errors in m/s, which by default come from the scatter.
    name : str, optional
        The method's label in the result.
    scale : str, optional
        Observations of one scale share their crack densities. By default, those of one class do.
    host : Medium, optional
        The uncracked rock here, if it is not the one that is given to `fit`.
    weights : array_like, default: 1
        In proportion to one over each reading's variance, where only their ratios are known.
    """

    _kind, _quantity = "core", "velocity_m_s"

    @labelled()
    def __init__(
        self,
        directions: ArrayLike,
        velocities: ArrayLike,
        *,
        wave: Any = "P",
        errors: ArrayLike | None = None,
        name: str | None = None,
        scale: str | None = None,
        host: Medium | None = None,
        weights: ArrayLike = 1.0,
    ) -> None:
        super().__init__(name, scale, host)
        given = flat(
            {"directions": unit_vectors("directions", directions)},
            velocities=velocities,
            wave=_wave_numbers(wave, ("P", "S1", "S2")),
            errors=errors,
            weights=weights,
        )
        read = (given["velocities"] > 0) & (given["weights"] > 0)
        own = self._keep(read & ~np.isnan(given["directions"][:, 0]), given)
        self._directions = own["directions"]
        self._wave = own["wave"].astype(int)
        self._set(speeds("velocities", own["velocities"]), own["errors"], own["weights"])

    def _paths(self) -> tuple[Array, Array, Array, Array]:
        return self._directions, np.ones(len(self)), self._wave, self._wave.clip(max=1)

    def _predicted(self, normals: Array, moduli: Array) -> Array:
        found = plane_waves(moduli, self._directions[None], group=False)["phase_velocity"]
        return found[:, np.arange(len(self)), self._wave]


class TravelTimes(_Speeds):
    """Times along straight paths, through rock that is taken to be uniform.

    Parameters
    ----------
    sources, receivers, times, wave, errors : array_like
        As in `rays.invert`, in metres and seconds. SV and SH are named about the first set's
        normal.
    name : str, optional
        The method's label in the result.
    scale : str, optional
        Observations of one scale share their crack densities. By default, those of one class do.
    host : Medium, optional
        The uncracked rock here, if it is not the one that is given to `fit`.
    """

    _kind, _quantity = "times", "time_s"

    @labelled()
    def __init__(
        self,
        sources: ArrayLike,
        receivers: ArrayLike,
        times: ArrayLike,
        *,
        wave: Any = "P",
        errors: ArrayLike | None = None,
        name: str | None = None,
        scale: str | None = None,
        host: Medium | None = None,
    ) -> None:
        super().__init__(name, scale, host)
        ends = {
            "sources": vectors("sources", sources),
            "receivers": vectors("receivers", receivers),
        }
        kinds = _wave_numbers(wave, ("P", "SV", "SH", "SV-SH"))
        given = flat(ends, times=times, wave=kinds, errors=errors)
        given["path"] = given["receivers"] - given["sources"]
        given["length"] = np.linalg.norm(given["path"], axis=1)
        own = self._keep((given["length"] > 0) & ~np.isnan(given["times"]), given)
        # A delay is an SV ray, less an SH ray that comes after all the others.
        self._is_delay = own["wave"] == 3
        rows = np.append(np.arange(len(self)), np.flatnonzero(self._is_delay))
        self._wave = np.append(np.where(self._is_delay, 1, own["wave"]), 2 + 0 * rows[len(self) :])
        self._length = own["length"][rows]
        self._rays = own["path"][rows] / self._length[:, None]
        self._set(own["times"], own["errors"])

    def _paths(self) -> tuple[Array, Array, Array, Array]:
        rays, lengths, waves = (
            each[: len(self)] for each in (self._rays, self._length, self._wave)
        )
        speeds = np.where(self._is_delay, -1, waves.clip(max=1))
        return rays, lengths, np.where(self._is_delay, 3, waves), speeds

    def _check_against(self, host: Medium) -> None:
        speed = np.sqrt(vertical_constants(host)[1] / host.density)
        shares = (self._values * speed / self._length[: len(self)])[~self._is_delay]
        if shares.size and not 0.05 < (share := np.median(shares)) < 20:
            raise InputError(
                f"the times of {self.name} are {share:.2g} times the host's shear times: give "
                "seconds and metres"
            )

    def _predicted(self, normals: Array, moduli: Array) -> Array:
        """The time is stationary where the group velocity lies along the path, so a few steps of
        the phase direction toward that are enough."""
        phase, models, rays = (
            self._rays[None],
            *np.indices((len(moduli), len(self._rays)), sparse=True),
        )
        for _ in range(4):
            waves = plane_waves(moduli, phase)
            across = np.cross(phase, normals[:, :1])
            first, second = np.abs(
                np.einsum("mnwi,mni->wmn", waves["polarization"][..., 1:, :], across)
            )
            shear = np.where((first > second) == (self._wave == 2), 1, 2)
            where = models, rays, np.where(self._wave == 0, 0, shear)
            cosine = np.einsum("...i,...i", phase, self._rays) / np.linalg.norm(phase, axis=-1)
            speed, group = waves["phase_velocity"][where], waves["group_velocity"][where]
            phase = phase + 0.7 * (
                self._rays - group / np.linalg.norm(group, axis=-1, keepdims=True)
            )
        times = self._length * cosine / speed
        times[:, np.flatnonzero(self._is_delay)] -= times[:, len(self) :]
        return times[:, : len(self)]
