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
def waves(moduli: _Array, axis: _Array | None, directions: _Array, workers: int, /) -> _Results: ...
def principal_axes(tensors: _Array, workers: int, /) -> _Results: ...
def least_squares(design: _Array, values: _Array, weights: _Array, workers: int, /) -> _Results: ...
