from collections.abc import Sequence
from typing import Any, TypeAlias

from numpy.typing import NDArray

_Array: TypeAlias = NDArray[Any]
_Results: TypeAlias = dict[str, _Array]
_Rule: TypeAlias = tuple[float, float, float]

variant: str
variants: list[str]
least_arrival_snr: float

def splitting_measure(
    north: _Array,
    east: _Array,
    rate: float,
    lags: int,
    angles: int,
    angle_step: float,
    begin: _Array,
    end: _Array,
    polarization: _Array,
    transverse: bool,
    rule: _Rule,
    workers: int,
    /,
) -> _Results: ...
def splitting_surfaces(
    north: _Array,
    east: _Array,
    rate: float,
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
def splitting_windows(
    north: _Array,
    east: _Array,
    rate: float,
    lags: int,
    angles: int,
    angle_step: float,
    starts: Sequence[int],
    ends: Sequence[int],
    shortest: int,
    rule: _Rule,
    workers: int,
    /,
) -> tuple[_Results, _Results]: ...
def splitting_auto(
    north: _Array,
    east: _Array,
    rate: float,
    pick: _Array,
    polarization: _Array,
    band: tuple[float, float] | None,
    max_delay: float,
    rule: _Rule,
    posteriors: bool,
    workers: int,
    /,
) -> _Results: ...
def splitting_filter(north: _Array, east: _Array, band: tuple[float, float], /) -> _Array: ...
def waves(
    moduli: _Array, axis: _Array | None, directions: _Array, keep_group: bool, workers: int, /
) -> _Results: ...
def principal_axes(tensors: _Array, workers: int, /) -> _Results: ...
def least_squares(design: _Array, values: _Array, weights: _Array, workers: int, /) -> _Results: ...

class RayModel:
    @staticmethod
    def layered(breaks: _Array, cubics: _Array, moduli: _Array, scale: float, /) -> RayModel: ...
    @staticmethod
    def gridded(
        coefficients: _Array, spacing: _Array, stepped: Sequence[bool], scale: float, /
    ) -> RayModel: ...

def ray_two_point(
    model: RayModel,
    wave: int,
    tolerance: float,
    starts: _Array,
    ends: _Array,
    bounds: _Array,
    slowest: float,
    most_turns: int,
    plane_rays: int,
    fan: _Array,
    triangles: list[list[int]],
    hints: _Array,
    branches: int,
    workers: int,
    /,
) -> _Results: ...
def ray_paths(
    model: RayModel,
    wave: int,
    tolerance: float,
    starts: _Array,
    directions: _Array,
    durations: _Array,
    samples: int,
    workers: int,
    /,
) -> _Results: ...
def grid_fields(model: RayModel, points: _Array, /) -> _Results: ...

_Request: TypeAlias = tuple[_Array, _Array, _Array, int, int]

def first_in_rock(moduli: _Array, axes: _Array, wave: int, request: _Request, /) -> _Results: ...
def first_in_stack(
    depths: _Array,
    moduli: _Array,
    wave: int,
    tolerance: float,
    changes: _Array | None,
    request: _Request,
    /,
) -> _Results: ...
def first_in_beds(beds: _Array, wave: int, request: _Request, /) -> _Results: ...
def first_in_grid(
    model: RayModel,
    wave: int,
    isotropic: bool,
    lengths: _Array,
    counts: Sequence[int],
    request: _Request,
    /,
) -> _Results: ...
def love_modes(sheets: _Array, frequencies: _Array, modes: int, workers: int, /) -> _Results: ...
def tubewave_section(
    data: _Array,
    omegas: _Array,
    weights: _Array,
    bodies: Sequence[_Array],
    body_of: Sequence[int],
    levels: _Array,
    nodes: _Array,
    patterns: Sequence[tuple[int, bool]],
    level_moves: _Array,
    node_moves: _Array,
    /,
) -> _Results: ...
def tubewave_misfit(
    rays: _Array, signed: bool, ratios: _Array, weights: _Array, keep_maps: bool, workers: int, /
) -> _Results: ...
def alford_rotate(
    components: Sequence[_Array],
    begin: int,
    count: int,
    lags: int,
    known: _Array,
    keep_traces: bool,
    workers: int,
    /,
) -> _Results: ...
def reflection_scatter(
    upper: _Array,
    upper_density: float,
    lower: _Array,
    lower_density: float,
    waves: _Array,
    keep_shares: bool,
    workers: int,
    /,
) -> _Results: ...
def semblance(
    waveforms: _Array, moveouts: Sequence[float], window: int, workers: int, /
) -> _Results: ...
def window_delays(
    fast: _Array, slow: _Array, size: int, back: int, lags: int, workers: int, /
) -> _Results: ...
def unstretch(slow: _Array, times: _Array, delays: _Array, workers: int, /) -> _Results: ...
def station_misfits(
    harmonics: _Array, table: _Array, models: _Array, workers: int, /
) -> _Results: ...
def cut_columns(lines: str, delimiter: str, width: int, /) -> list[str]: ...
def split_cells(column: str, /) -> list[str]: ...
def read_numbers(column: bytes, mark: str, /) -> _Array: ...
