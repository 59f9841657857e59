"""A uniform rock, or level layers, as the numbers that a fit may change."""

import copy
from collections.abc import Callable, Collection, Iterator

import numpy as np

from .._arguments import Array
from .._errors import InputError
from ..geometry import line, trend_plunge
from ..medium import Medium
from ..medium._transverse import is_stable, thomsen_moduli
from ._layers import Beds, Layers
from ._parameters import ANGLE_SIZE, Parameters, Values
from ._picks import Picks

_THOMSEN, _AXIS = ("epsilon", "delta", "gamma"), ("axis_trend", "axis_plunge")
_ROCK = ("vp", "vs", *_THOMSEN, *_AXIS)
_BOUNDS = {"vp": (30.0, 3e4), "vs": (20.0, 3e4)} | dict.fromkeys(_THOMSEN, (-0.45, 3.0))
_THOMSEN_SIZE = 0.25
# A speed that no pick measures gives way to the one that is fitted, to keep vs / vp under this.
_MOST_VS_VP = 0.7
# Trends and plunges that leave no line over 40° from one of them.
_OTHER_AXES = [(0, 89), (0, 27), (72, 27), (144, 27), (216, 27), (288, 27)]


def kind_of(name: str) -> str:
    """A parameter's name without its layer's number."""
    stem, _, number = name.rpartition("_")
    return stem if number.isdigit() else name


def rock_values(rock: Medium) -> dict[str, float]:
    own = rock.thomsen()
    values = {name: float(getattr(own, name)) for name in ("vp", "vs", *_THOMSEN)}
    values |= {name: round(values[name], 12) + 0.0 for name in _THOMSEN}
    return values | dict(
        zip(_AXIS, map(float, trend_plunge(rock._given_axis or own.axis)), strict=True)
    )


class LayerParameters(Parameters):
    """A `Medium` is one layer whose names have no number."""

    def __init__(self, model: Medium | Layers, picks: Picks, threads: int) -> None:
        super().__init__(picks, threads)
        self._single = isinstance(model, Medium)
        self._layers = Layers([model], [0]) if isinstance(model, Medium) else model
        self._ends = [""] if self._single else [f"_{i + 1}" for i in range(len(self._layers.media))]
        self._free: set[str] = set()
        self.start = {}
        for index, end in enumerate(self._ends):
            own = rock_values(self._layers.media[index])
            if not self._single:
                own["gradient"] = float(self._layers.gradients[index])
                own |= {"top": float(self._layers.tops[index])} if index else {}
            self.start |= {name + end: value for name, value in own.items()}
        # The axis that layers may share starts as that of the most anisotropic one.
        most = max(self._ends, key=lambda end: sum(abs(self.start[n + end]) for n in _THOMSEN))
        self.start |= {name: self.start[name + most] for name in _AXIS}

    def bounds(self, name: str) -> tuple[float, float]:
        return _BOUNDS.get(kind_of(name), (-np.inf, np.inf))

    def size(self, name: str, values: Values) -> float:
        kind = kind_of(name)
        if kind in ("vp", "vs"):
            return values[name]
        if kind not in ("top", "gradient"):
            return ANGLE_SIZE if kind in _AXIS else _THOMSEN_SIZE
        tops = self._tops(values)
        index = int(name.rpartition("_")[2]) - 1
        if kind == "top":
            return tops[index] - tops[index - 1]
        ends = self.picks.sources[self.picks.used], self.picks.receivers[self.picks.used]
        reach = np.linalg.norm(ends[1] - ends[0], axis=1).max(initial=1e-3) / 4
        thickness = np.diff(tops, append=tops[-1] + reach)[index]
        return max(abs(values[name]), _THOMSEN_SIZE * values[f"vp_{index + 1}"] / thickness)

    def _felt(self) -> list[str]:
        waves = {"vp": ["P"], "vs": ["SV", "SH"], "gamma": ["SH"]}
        waves |= {"epsilon": ["P", "SV"], "delta": ["P"]}  # SV alone feels their difference
        return [name for name in _ROCK if self.picks.feel(*waves.get(name, ()))]

    def usual(self) -> list[str]:
        return [name + end for end in self._ends for name in self._felt()]

    def meant(self, name: str) -> list[str]:
        each = [name + end for end in self._ends if name + end in self.start]
        return each if each and name not in _AXIS else [name]

    def free(self, names: list[str]) -> None:
        self._free = set(names)
        shared = set(names) & set(_AXIS)
        if own := [
            name for name in names if shared and name not in _AXIS and kind_of(name) in _AXIS
        ]:
            raise InputError(f"{own[0]} is one layer's, and {min(shared)} is of all: fit one kind")

    def _tops(self, values: Values) -> Array:
        return np.array([self._layers.tops[0], *(values["top" + end] for end in self._ends[1:])])

    def _rocks(self, values: Values) -> dict[str, Array]:
        rocks = {name: np.array([values[name + end] for end in self._ends]) for name in _ROCK}
        if not self._free.isdisjoint(_AXIS):
            rocks |= {name: np.full(len(self._ends), values[name]) for name in _AXIS}
        for index, end in enumerate(self._ends):
            ratio = max(_MOST_VS_VP, self.start["vs" + end] / self.start["vp" + end])
            if rocks["vs"][index] <= ratio * rocks["vp"][index]:
                continue
            if "vs" + end not in self._free and not self.picks.feel("SV", "SH"):
                rocks["vs"][index] = ratio * rocks["vp"][index]
            elif "vp" + end not in self._free and not self.picks.feel("P"):
                rocks["vp"][index] = rocks["vs"][index] / ratio
        return rocks

    def _gradients(self, values: Values) -> Array:
        return np.array([values.get("gradient" + end, 0.0) for end in self._ends])

    def traced(self, values: Values) -> Beds:
        rocks = self._rocks(values)
        moduli = thomsen_moduli(*(rocks[name] for name in ("vp", "vs", *_THOMSEN)))
        if (
            not is_stable(moduli * [1, 1, 1 + 1e-5, 1, 1]).all()
            or (rocks["vs"] >= rocks["vp"]).any()
        ):
            raise InputError("no stable rock has these speeds and Thomsen's parameters")
        axes = line(rocks["axis_trend"], rocks["axis_plunge"])
        return Beds(self._tops(values), moduli, axes, self._gradients(values) / rocks["vp"])

    def model(self, values: Values) -> Medium | Layers:
        rocks = self._rocks(values)
        media = [
            Medium.from_thomsen(
                **{name: rocks[name][index] for name in ("vp", "vs", *_THOMSEN)},
                density=start.density,
                axis=line(*(rocks[name][index] for name in _AXIS)),
            )
            for index, start in enumerate(self._layers.media)
        ]
        if self._single:
            return media[0]
        return Layers(media, self._tops(values), gradients=self._gradients(values))

    def rivals(self, names: list[str]) -> dict[str, tuple[Parameters, list[str]]]:
        plain = [name for name in names if kind_of(name) not in (*_THOMSEN, *_AXIS)]
        # Were the speeds held, anisotropy would be found in any that started wrong.
        speeds = [name for name in self.usual() if kind_of(name) in ("vp", "vs")]
        if not any(kind_of(name) in ("vp", "vs") for name in plain):
            plain = speeds + plain
        more = [name for name in names if name not in plain]
        if not any(kind_of(name) in _THOMSEN for name in more):
            more += [name for name in self.usual() if kind_of(name) in _THOMSEN]
        isotropic = copy.copy(self)
        isotropic.start = {n: 0.0 if kind_of(n) in _THOMSEN else v for n, v in self.start.items()}
        return {"isotropic": (isotropic, plain), "anisotropic": (copy.copy(self), plain + more)}

    def faint(self, name: str) -> bool:
        return kind_of(name) in ("vp", "vs", *_THOMSEN) and kind_of(name) not in self._felt()

    def other_starts(self, names: list[str], in_doubt: Callable[[], bool]) -> Iterator[Values]:
        """An axis has minima far apart. A refractor that starts too deep changes no time."""
        angles = [name for name in names if kind_of(name) in _AXIS]
        for axis in _OTHER_AXES if angles and (len(self._ends) == 1 or in_doubt()) else ():
            yield self.start | {name: axis[_AXIS.index(kind_of(name))] for name in angles}
        if len(self._ends) == 1 or not any(kind_of(n) in ("vp", "vs", "top") for n in names):
            return
        tops = self._tops(self.start)
        moved = any(kind_of(name) == "top" for name in names)
        for factor in (1, 0.5, 0.25, 2, 0.1) if moved else (1,):
            if not in_doubt():
                return
            scaled = tops[0] + factor * (tops - tops[0])
            yield self._graded() | {f"top_{i + 1}": top for i, top in enumerate(scaled) if i}

    def _graded(self) -> dict[str, float]:
        """The start, with speeds that rise through the range of the picks' apparent ones."""
        picks = self.picks
        values = dict(self.start)
        distances = np.linalg.norm(picks.receivers - picks.sources, axis=1)
        for name, waves in ("vp", ["P"]), ("vs", ["SV", "SH"]):
            rows = np.isin(picks.waves, waves) & (picks.times > 0) & (distances > 0)
            if rows.any():
                slow, fast = np.percentile(distances[rows] / picks.times[rows], [5, 95])
                speeds = np.geomspace(slow, 1.3 * fast, len(self._ends))
                values |= {name + end: v for end, v in zip(self._ends, speeds, strict=True)}
        return values

    def tidied(self, values: dict[str, float], free: Collection[str]) -> dict[str, float]:
        for end in dict.fromkeys(["", *self._ends]):
            pair = [name + end for name in _AXIS]
            if all(name in free for name in pair):
                angles = trend_plunge(line(*(values[name] for name in pair)))
                values = values | dict(zip(pair, map(float, angles), strict=True))
            elif pair[0] in free:
                values = values | {pair[0]: values[pair[0]] % 360}
        return values
