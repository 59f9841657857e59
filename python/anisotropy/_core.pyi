from collections.abc import Sequence
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Results: TypeAlias = dict[str, _Array]

variant: str
variants: list[str]

def splitting_measure(
    north: _Array,
    east: _Array,
    lags: int,
    angles: int,
    angle_step: float,
    begin: _Array,
    end: _Array,
    polarization: _Array,
    workers: int,
    /,
) -> _Results: ...
def splitting_surfaces(
    north: _Array,
    east: _Array,
    lags: int,
    angles: int,
    angle_step: float,
    begin: _Array,
    end: _Array,
    polarization: _Array,
    transverse: bool,
    workers: int,
    /,
) -> _Results: ...
def splitting_trials(
    north: _Array,
    east: _Array,
    lags: int,
    angles: int,
    angle_step: float,
    starts: Sequence[int],
    ends: Sequence[int],
    shortest: int,
    workers: int,
    /,
) -> _Results: ...
