"""What a fit needs of any kind of model."""

import abc
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

from .._arguments import Array
from .._errors import InputError
from ._model import Model
from ._picks import Picks

Values: TypeAlias = Mapping[str, float]
ANGLE_SIZE = 50.0
# Differences are taken over this share of a parameter's size, which is far above the times' noise.
_STEP = 1e-3


class Parameters(abc.ABC):
    """A kind of model as numbers by name, and the picks' times as a function of them."""

    start: dict[str, float]

    def __init__(self, picks: Picks, threads: int) -> None:
        self.picks, self.threads = picks, threads

    @abc.abstractmethod
    def bounds(self, name: str) -> tuple[float, float]: ...

    @abc.abstractmethod
    def size(self, name: str, values: Values) -> float:
        """The change in a parameter that counts as large."""

    @abc.abstractmethod
    def usual(self) -> list[str]:
        """The parameters that are fitted by default."""

    @abc.abstractmethod
    def traced(self, values: Values) -> Model:
        """Raises InputError if there can be no such rock."""

    @abc.abstractmethod
    def model(self, values: Values) -> Any:
        """The same, of the kind that the user gave."""

    @abc.abstractmethod
    def rivals(self, names: list[str]) -> dict[str, tuple["Parameters", list[str]]]:
        """The classes of a comparison, each with its start and its parameters."""

    def meant(self, name: str) -> list[str]:
        """The parameters that a user's name stands for."""
        return [name]

    def free(self, names: list[str]) -> None:  # noqa: B027
        """Is told which parameters are to be fitted."""

    def faint(self, name: str) -> bool:
        """Whether the picks are likely to feel this parameter too little to steer it."""
        return False

    def other_starts(self, names: list[str], in_doubt: Callable[[], bool]) -> Iterator[Values]:
        """Starts that may lead to other minima. `in_doubt` says if the best so far is suspect."""
        return iter(())

    def tidied(self, values: dict[str, float], free: Collection[str]) -> dict[str, float]:
        """The same model, with the `free` angles in their usual ranges."""
        return values

    def times(self, values: Values) -> Array:
        return self.picks.predicted(self.traced(values), self.threads)

    def derivatives(self, values: Values, names: list[str]) -> Array:
        """(picks, parameters), by central differences."""
        result = np.zeros((len(self.picks.times), len(names)))
        here = self.times(values) if names else 0
        for column, name in enumerate(names):
            step = _STEP * self.size(name, values)
            below, above = ((self._moved(values, name, way) - here) / way for way in (-step, step))
            # One side may be no rock at all, or past a jump to another branch of SV.
            gentler = np.where(np.isnan(below) | (np.abs(above) < np.abs(below)), above, below)
            jumps = np.abs(above - below) * step > 10 * _STEP * np.abs(here)
            result[:, column] = np.where(
                np.isnan(above + below) | jumps, gentler, (above + below) / 2
            )
        return result

    def _moved(self, values: Values, name: str, step: float) -> Array | float:
        try:
            return self.times({**values, name: values[name] + step})
        except InputError:
            return np.full(len(self.picks.times), np.nan)
