"""A fault zone as the numbers that a fit may change."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._arguments import Array
from .._errors import InputError
from ..geometry import dip_direction_dip, pole
from ..medium import Medium
from ..medium._medium import lame_constants
from ..medium._transverse import squared_speeds
from ._fault import FaultZone, Layered
from ._first import node_distances
from ._parameters import ANGLE_SIZE, Parameters, Values
from ._picks import Picks
from ._profiles import RANGES, Composite, Linear, PowerLaw, Uniform

EDGES = ("hanging_edge", "foot_edge")
PLACING = ("dip_direction", "dip", "offset")
_BOUNDS = (
    RANGES | {"vp": (30.0, 3e4), "vs": (20.0, 3e4)} | dict.fromkeys(PLACING, (-np.inf, np.inf))
)
_DENSE_NODES = 300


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


def _profile(zone: FaultZone, values: Values) -> Any:
    own = {name: value for name, value in values.items() if name in RANGES}
    return dataclasses.replace(zone.crack_density, **own) if own else zone.crack_density


def _parts(zone: FaultZone, values: Values) -> tuple[Any, Array, Array]:
    normal = pole(values["dip_direction"], values["dip"])
    return _profile(zone, values), normal, zone.origin + values["offset"] * normal


def _layered(zone: FaultZone, values: Values, *, checked: bool = True) -> Layered:
    shear = zone.host.density * values["vs"] ** 2
    constants = zone.host.density * values["vp"] ** 2 - 2 * shear, shear
    return zone._variant(constants, *_parts(zone, values), checked=checked)


def _nudged(values: Values, name: str) -> tuple[Values, Values, float]:
    """The parameters a little either side of one of them, within its bounds, and the gap."""
    step = 1e-5 * (abs(values[name]) + (1e-5 if "gradient" in name else 1e-2))
    low, high = np.clip([values[name] - step, values[name] + step], *_BOUNDS[name])
    return {**values, name: low}, {**values, name: high}, high - low


def curve_slopes(zone: FaultZone, names: Sequence[str], distances: Array) -> tuple[Array, Array]:
    """Crack density and P and SV's speeds along the fault, and their derivatives by `names`."""

    def curves(values: Values) -> Array:
        model = _layered(zone, values, checked=False)
        shifted = distances - values["offset"]
        speeds = [np.sqrt(squared_speeds(model.moduli(shifted), wave, 0)) for wave in ("P", "SV")]
        return np.array([model.profile(shifted), *speeds])

    values = values_of(zone)
    steps = [_nudged(values, name) for name in names]
    slopes = [(curves(high) - curves(low)) / gap for low, high, gap in steps]
    return curves(values), np.stack(slopes, axis=-1)


class ZoneParameters(Parameters):
    def __init__(self, zone: FaultZone, picks: Picks, threads: int) -> None:
        super().__init__(picks, threads)
        self.zone = zone
        self.start = values_of(zone)
        self._last: tuple[Values, Layered] | None = None

    def bounds(self, name: str) -> tuple[float, float]:
        return _BOUNDS[name]

    def size(self, name: str, values: Values) -> float:
        if name in ("dip", "dip_direction"):
            return ANGLE_SIZE
        if name == "offset":
            return values.get("width", 50.0)
        return max(abs(values[name]), 1e-5 if "gradient" in name else 5e-3)

    def usual(self) -> list[str]:
        return [name for name in self.start if name not in (*PLACING, "background", "rounding")]

    def profile(self, values: Values) -> Any:
        return _profile(self.zone, values)

    def traced(self, values: Values) -> Layered:
        if self._last is None or self._last[0] != values:  # derivatives follow the times
            model = _layered(self.zone, values)
            if isinstance(profile := model.profile, Composite):  # a change bends most at corners
                corners = np.array(profile._corners())[:, :1]
                model.extra_nodes = (corners + profile.rounding * np.linspace(-1, 1, 9)).ravel()
            self._last = dict(values), model
        return self._last[1]

    def model(self, values: Values) -> FaultZone:
        profile, normal, origin = _parts(self.zone, values)
        host = Medium.isotropic(values["vp"], values["vs"], self.zone.host.density)
        return dataclasses.replace(
            self.zone, host=host, crack_density=profile, normal=normal, origin=origin
        )

    def rivals(self, names: list[str]) -> dict[str, tuple[Parameters, list[str]]]:
        profile = self.zone.crack_density
        if isinstance(profile, Uniform):
            raise InputError("the comparison needs a model whose crack_density is a profile")
        peak = profile(self.zone._model.distances).max()
        angles = [name for name in names if "dip" in name]

        def start(aligned: bool, density: Any) -> Parameters:
            zone = dataclasses.replace(self.zone, aligned=aligned, crack_density=density)
            return ZoneParameters(zone, self.picks, self.threads)

        return {
            "uniform isotropic": (start(False, 0.0), ["vp", "vs"]),
            "varying isotropic": (start(False, profile), names),
            "uniform aligned": (start(True, peak / 2), ["vp", "vs", "peak", *angles]),
            "varying aligned": (start(True, profile), names),
        }

    def density_slopes(self, values: Values) -> tuple[Array, Array]:
        """Distances that suit any shape, and the times' derivatives by the density there."""
        model = _layered(self.zone, values)
        ends = np.vstack([self.picks.sources, self.picks.receivers])[np.tile(self.picks.used, 2)]
        reached = model._local(ends)[:, 2]
        margin = 2 * values["width"]
        low = min(reached.min(), -margin)
        high = max(reached.max(), margin)
        model.extra_nodes = np.linspace(low, high, _DENSE_NODES)
        distances = node_distances(model)
        return distances, self.picks.predicted(model, self.threads, model.by_density(distances))

    def derivatives(self, values: Values, names: list[str]) -> Array:
        """Those of the rock are integrals along the paths."""
        # A corner that moves takes its head wave along, which no fixed path can show.
        if isinstance(self.zone.crack_density, Uniform | Linear | PowerLaw):
            return super().derivatives(values, names)
        model = self.traced(values)
        columns = {}
        nodes = node_distances(model)
        if any(name in RANGES for name in names):
            by_density = self.picks.predicted(model, self.threads, model.by_density(nodes))
        for name in names:
            low, high, gap = _nudged(values, name)
            if name in RANGES:
                change = self.profile(high)(nodes) - self.profile(low)(nodes)
                columns[name] = by_density @ change / gap
            elif name not in PLACING:
                less, more = (
                    _layered(self.zone, v, checked=False).moduli(nodes) for v in (low, high)
                )
                columns[name] = self.picks.predicted(model, self.threads, (more - less) / gap).sum(
                    axis=1
                )
        placing = [name for name in names if name in PLACING]
        columns |= dict(zip(placing, super().derivatives(values, placing).T, strict=True))
        return np.reshape([columns[name] for name in names], (len(names), len(self.picks.times))).T
