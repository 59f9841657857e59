"""Picks as a function of a fault zone's parameters, with derivatives along the rays."""

import dataclasses
import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import SMALLEST, Array, common_shape, floats, texts
from .._errors import InputError
from ..geometry import dip_direction_dip, pole
from ..geometry._lines import vectors
from ..medium import Medium
from ..medium._medium import lame_constants
from ._fault import FaultZone, Layered
from ._model import WAVES
from ._paths import shoot
from ._profiles import RANGES
from ._times import trace_pairs

_NODES = 300
DELAY = "SV-SH"
PLACING = ("dip_direction", "dip", "offset")
BOUNDS = RANGES | {"vp": (30.0, 3e4), "vs": (20.0, 3e4)} | dict.fromkeys(PLACING, (-np.inf, np.inf))


@dataclass(frozen=True)
class Picks:
    """Flat, with NaN times left in place. `errors` is None where they are not known."""

    sources: Array
    receivers: Array
    times: Array
    waves: Array
    errors: Array | None
    shape: tuple[int, ...]

    @classmethod
    def checked(
        cls,
        sources: ArrayLike,
        receivers: ArrayLike,
        times: ArrayLike,
        waves: Any,
        errors: ArrayLike | None,
    ) -> Self:
        ends = vectors("sources", sources), vectors("receivers", receivers)
        each = (
            floats("times", times),
            texts("wave", waves),
            floats("errors", 1 if errors is None else errors),
        )
        shapes = dict(zip(("times", "wave", "errors"), (a.shape for a in each), strict=True))
        shape = common_shape(sources=ends[0].shape[:-1], receivers=ends[1].shape[:-1], **shapes)
        start, end = (np.broadcast_to(a, (*shape, 3)).reshape(-1, 3) for a in ends)
        time, wave, error = (np.broadcast_to(a, shape).ravel() for a in each)
        if unknown := set(wave.tolist()) - {*WAVES, DELAY}:
            raise InputError(
                f"wave must be P, SV, SH or {DELAY}, not {', '.join(sorted(unknown)):.60}"
            )
        used = ~np.isnan(time)
        if not (error[used] > SMALLEST).all() or np.isnan(start + end)[used].any():
            raise InputError(
                "every pick needs a finite source and receiver, and an error above zero"
            )
        return cls(start, end, time, wave, None if errors is None else error, shape)


def values_of(zone: FaultZone) -> dict[str, float]:
    """Every parameter that can be fitted. `offset` moves the fault along its normal."""
    lame, shear = lame_constants("host", zone.host)
    values = {"vp": (lame + 2 * shear) / zone.host.density, "vs": shear / zone.host.density}
    values = {name: float(np.sqrt(square)) for name, square in values.items()}
    direction, dip = map(float, dip_direction_dip(zone.normal))
    if pole(direction, dip) @ zone.normal < 0:  # keep the side that the normal points to
        direction, dip = (direction + 180) % 360, 180 - dip
    own = {name: value for name, value in vars(zone.crack_density).items() if name in RANGES}
    return values | own | {"dip_direction": direction, "dip": dip, "offset": 0.0}


def profile_of(zone: FaultZone, values: Mapping[str, float]) -> Any:
    own = {name: value for name, value in values.items() if name in RANGES}
    return dataclasses.replace(zone.crack_density, **own) if own else zone.crack_density


def _parts(zone: FaultZone, values: Mapping[str, float]) -> tuple[Any, Array, Array]:
    normal = pole(values["dip_direction"], values["dip"])
    return profile_of(zone, values), normal, zone.origin + values["offset"] * normal


def model_of(zone: FaultZone, values: Mapping[str, float], *, checked: bool = True) -> Layered:
    shear = zone.host.density * values["vs"] ** 2
    constants = zone.host.density * values["vp"] ** 2 - 2 * shear, shear
    return zone._variant(constants, *_parts(zone, values), checked=checked)


def zone_of(zone: FaultZone, values: Mapping[str, float]) -> FaultZone:
    profile, normal, origin = _parts(zone, values)
    host = Medium.isotropic(values["vp"], values["vs"], zone.host.density)
    return dataclasses.replace(zone, host=host, crack_density=profile, normal=normal, origin=origin)


def nudged(
    values: Mapping[str, float], name: str
) -> tuple[dict[str, float], dict[str, float], float]:
    """The parameters a little either side of one of them, within its bounds, and the gap."""
    step = 1e-5 * (abs(values[name]) + (1e-5 if "gradient" in name else 1e-2))
    low, high = np.clip([values[name] - step, values[name] + step], *BOUNDS[name])
    return {**values, name: low}, {**values, name: high}, high - low


class Prediction:
    """The picks' times in one model. NaN is a shadow, or a pick that was not made."""

    def __init__(
        self, zone: FaultZone, values: Mapping[str, float], picks: Picks, threads: int
    ) -> None:
        self._zone, self._values, self._picks, self._threads = zone, values, picks, threads
        self._model = model_of(zone, values)
        self.times = np.where(np.isnan(picks.times), np.nan, 0.0)
        self._rays = []
        for wave in WAVES:
            own = (picks.waves == wave) | ((picks.waves == DELAY) & (wave != "P"))
            rows = np.flatnonzero(own & ~np.isnan(picks.times))
            if rows.size:
                found = trace_pairs(
                    self._model, picks.sources[rows], picks.receivers[rows], wave, threads
                )
                sign = np.where((picks.waves[rows] == DELAY) & (wave == "SH"), -1, 1)
                self.times[rows] += sign * found["time"][:, 0]
                self._rays.append(
                    (wave, rows, sign, {n: v[:, 0] for n, v in found.items() if v.ndim > 1})
                )

    @functools.cached_property
    def _integrands(self) -> list[tuple[Array, Array, Array]]:
        """For each wave, at points along its rays: the distance from the fault, and the time's
        derivatives by the moduli and by the crack density there."""
        model, result = self._model, []
        for wave, rows, _, found in self._rays:
            sources, receivers = self._picks.sources[rows], self._picks.receivers[rows]
            span = np.abs((receivers - sources) @ model._frame[:, 2]).max() / model.profile._scale()
            samples, time = 2 * int(np.clip(4 * span, 24, 500)) + 1, found["time"]
            path = shoot(
                model, wave, sources, found["source_slowness"], time, samples, self._threads
            )
            simpson = np.where(np.arange(samples) % 2, 4.0, 2.0)
            simpson[[0, -1]] = 1
            weights = simpson * time[:, None] / (-6 * (samples - 1))
            kernel = np.nan_to_num(path["by_moduli"] * weights[..., None])
            by_power, distance = kernel @ model.series.T, np.nan_to_num(path["position"][..., 2])
            by_density = by_power[..., 1] + 2 * model.profile(distance) * by_power[..., 2]
            result.append((distance, kernel, by_density))
        return result

    def density_derivatives(self) -> tuple[Array, Array]:
        """Distances that span the rays, and the times' derivatives by the density at each."""
        reached = np.concatenate([distance.ravel() for distance, _, _ in self._integrands])
        nodes = np.linspace(reached.min() - 1e-3, reached.max() + 1e-3, _NODES)
        result = np.zeros((len(self.times), _NODES))
        for (_, rows, sign, _), (distance, _, slope) in zip(
            self._rays, self._integrands, strict=True
        ):
            below, share = np.divmod((distance - nodes[0]) / (nodes[1] - nodes[0]), 1)
            for step, part in (0, 1 - share), (1, share):
                where = rows[:, None], below.astype(int) + step
                np.add.at(result, where, sign[:, None] * slope * part)
        return nodes, result

    def derivatives(self, names: list[str]) -> Array:
        """(picks, parameters). By Fermat's principle the rays stay put while the rock changes."""
        result = np.zeros((len(self.times), len(names)))
        for column, name in enumerate(names):
            less, more, gap = nudged(self._values, name)
            low, high = (model_of(self._zone, each, checked=False) for each in (less, more))
            for (_, rows, sign, found), (distance, kernel, by_density) in zip(
                self._rays, self._integrands, strict=True
            ):
                if name in PLACING:
                    ends = self._picks.sources[rows], self._picks.receivers[rows]
                    change = self._moved(low, high, *ends, found)
                elif name in RANGES:
                    change = ((high.profile(distance) - low.profile(distance)) * by_density).sum(1)
                else:
                    density = self._model.profile(distance)
                    parts = np.moveaxis(kernel @ (high.series - low.series).T, -1, 0)
                    change = (parts[0] + density * (parts[1] + density * parts[2])).sum(axis=1)
                result[rows, column] += sign * np.nan_to_num(change) / gap
        return np.where(np.isnan(self.times)[:, None], 0, result)

    def _moved(
        self, low: Layered, high: Layered, sources: Array, receivers: Array, found: dict[str, Array]
    ) -> Array:
        """Moving the zone is moving the two ends, whose slownesses say what that costs."""
        normal = self._model._frame[:, 2]

        def place(model: Layered) -> Array:
            first, second = model._local(sources), model._local(receivers)
            return np.array([np.hypot(*(second - first)[:, :2].T), second[:, 2], -first[:, 2]])

        start, end = found["source_slowness"], found["receiver_slowness"]
        along = np.linalg.norm(np.cross(start, normal), axis=1)
        along *= np.sign(
            ((start - np.outer(start @ normal, normal)) * (receivers - sources)).sum(axis=1)
        )
        return (np.array([along, end @ normal, start @ normal]) * (place(high) - place(low))).sum(
            axis=0
        )
