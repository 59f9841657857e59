"""Everything that the numbers in a row depend on, besides its input."""

import dataclasses
import json
from dataclasses import dataclass
from typing import Any, Self

from .._arguments import choice, number, pair, positive, speed
from .._errors import InputError
from ..io._tables.picks import is_shear
from ..io._tables.review import Verdict
from ..splitting import Acceptance
from ..traces._filters import check_band
from ._task import Task

PRESETS: dict[str, dict[str, Any]] = {
    "safod": {"band": (5, 35), "window": (0.2, 0.5), "max_delay": 0.05, "max_incidence": 40}
}
# Without a band, this much of the record either side of the pick is looked at.
_LOCAL_SAMPLES = 4096
_TELESEISMIC_SECONDS = 200.0


@dataclass(frozen=True)
class Settings:
    """See `split` for the meaning of each."""

    band: tuple[float, float] | None = None
    filter: bool = True
    window: tuple[float, float] | None = None
    max_delay: float | None = None
    phase: str | None = None
    refine_pick: float | None = None
    frame: str = "horizontal"
    max_incidence: float = 45.0
    velocity: float | None = None
    remove_layer: tuple[float, float] | None = None
    acceptance: Acceptance = Acceptance()  # noqa: RUF009
    method: str = dataclasses.field(default="likelihood", repr=False)
    # A limit of incidence that the user has given holds for buried sensors too.
    limits_buried: bool = False
    profile: tuple[tuple[float, float], ...] | None = None  # depth and shear velocity

    @classmethod
    def checked(cls, preset: str | None, **options: Any) -> Self:
        if preset is not None:
            choice("preset", preset, PRESETS)
        given = {name: value for name, value in options.items() if value is not None}
        if "band" in given and not given.get("filter", True):
            raise InputError("a band is given, but the filter is turned off: drop one of the two")
        given = PRESETS.get(preset or "", {}) | given
        checks: dict[str, Any] = {
            "band": lambda _, band: check_band(band) if given.get("filter", True) else None,
            "filter": lambda _, on: bool(on),
            "window": _window,
            "max_delay": lambda name, value: number(name, positive(name, value), 0, 3600),
            "refine_pick": lambda name, value: number(name, positive(name, value), 0, 3600),
            "max_incidence": lambda name, value: number(name, value, 0, 180),
            "velocity": speed,
            "remove_layer": _layer,
            "phase": _phases,
        }
        given["limits_buried"] = "max_incidence" in given
        settings = cls(**{n: checks[n](n, v) if n in checks else v for n, v in given.items()})
        choice("frame", settings.frame, ("horizontal", "ray", "sensor"))
        choice("method", settings.method, ("likelihood", "cluster"))
        if settings.window and settings.method == "cluster":
            raise InputError(
                "a window is given, but the cluster method chooses its own: drop one of the two"
            )
        if not isinstance(settings.acceptance, Acceptance):
            raise InputError(f"acceptance must be an Acceptance, not {settings.acceptance!r}")
        return settings

    @property
    def by_likelihood(self) -> bool:
        return self.window is None and self.method == "likelihood"

    def identity(self) -> str:
        """Text that changes when the rows would. The method plays no part in a given window."""
        return repr(self) if self.window else f"{self!r} {self.method}"

    def stored(self) -> dict[str, Any]:
        """What a folder's next run must agree with. The profile is an input, as the events are."""
        fields = dataclasses.asdict(dataclasses.replace(self, profile=None))
        del fields["limits_buried"], fields["profile"]
        return json.loads(json.dumps(fields))

    @property
    def phases(self) -> list[str]:
        return self.phase.split(",") if self.phase else []

    def of(self, own: Task | Verdict | None) -> Self:
        """With the window and the band that a review has given one row."""
        changes: dict[str, Any] = {"window": own.window} if own and own.window else {}
        changes |= {"band": own.band, "filter": True} if own and own.band else {}
        return dataclasses.replace(self, **changes) if changes else self

    def core(self, rate: float, teleseismic: bool) -> float:
        """Seconds either side of the pick that a window may come to cover."""
        if self.window and self.max_delay:
            span = max(self.window[0], self.window[1] + self.max_delay)
        else:
            span = 4 / self.band[0] if self.band else self._survey(rate, teleseismic) / 8
            span += max(self.window or (0,)) + (self.max_delay or 0)
        return span + 2 * (self.refine_pick or 0)

    def reach(self, rate: float, teleseismic: bool) -> float:
        """Seconds either side of the pick to read, so that the filter settles before the window."""
        if self.band:
            margin = 4 / self.band[0] + 4 / (self.band[1] - self.band[0])
        else:
            margin = self._survey(rate, teleseismic)
        return min(self.core(rate, teleseismic) + margin, 2**21 / rate, 86400)

    @staticmethod
    def _survey(rate: float, teleseismic: bool) -> float:
        return (
            _TELESEISMIC_SECONDS
            if teleseismic
            else min(_LOCAL_SAMPLES / rate, _TELESEISMIC_SECONDS)
        )


def _window(name: str, window: Any) -> tuple[float, float]:
    before, after = (number(name, edge) for edge in pair(name, window, "(before, after)"))
    if not (0 <= before <= 3600 and 0 < after <= 3600):
        raise InputError(
            f"window is {before:g}, {after:g}: give positive seconds before and after the pick, "
            "up to an hour"
        )
    return before, after


def _phases(name: str, given: Any) -> str:
    """One or more, as one text with commas between them."""
    many = given if isinstance(given, list | tuple) else str(given).split(",")
    phases = {str(each).strip().upper(): str(each).strip() for each in many}
    if not phases or not all(map(is_shear, phases)):
        raise InputError(f"{name} must be shear phases such as S or SKS,SKKS, not {given!r:.60}")
    return ",".join(phases.values())


def _layer(name: str, layer: Any) -> tuple[float, float]:
    fast, delay = pair(name, layer, "(fast, delay)")
    return number(name, fast), number("the delay of remove_layer, in seconds,", delay, 0, 10)
