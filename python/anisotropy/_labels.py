"""Checks of what ObsPy Traces and xarray arrays say of themselves."""

import functools
import inspect
import itertools
import warnings
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar

import numpy as np

from ._arguments import positive
from ._errors import AnisotropyWarning, InputError

Given = ParamSpec("Given")
Made = TypeVar("Made")

_PLAIN = frozenset([np.ndarray, np.float64, float, int, str, bool, type(None)])
# Two times are the same within this share of a sample, at both ends of a trace.
_SAME_TIME = 0.01
_TIME_NAMES = ("time", "t", "times", "twt")


def _is_trace(value: Any) -> bool:
    return hasattr(value, "stats") and hasattr(value, "data")


def _is_labelled(value: Any) -> bool:
    return hasattr(value, "dims") and hasattr(value, "coords") and hasattr(value, "shape")


def _traces_of(value: Any) -> list[Any]:
    """The traces of a Trace, a Stream or a list of them, and none for anything else."""
    if isinstance(value, list | tuple):
        first = _traces_of(value[0]) if value else []
        return [trace for each in value for trace in _traces_of(each)] if first else []
    if hasattr(value, "select") and hasattr(value, "traces"):
        return list(value.traces)
    return [value] if _is_trace(value) else []


def _require_rate(name: str, own: float, rate: float, count: int, whose: str) -> None:
    if not abs(own / rate - 1) * count <= max(_SAME_TIME, 1e-6 * count):
        raise InputError(f"{name} is sampled at {own:g} Hz, but {whose} is {rate:g} Hz")


def _require_one_start(traces: dict[str, Any]) -> None:
    (first_name, first), *others = traces.items()
    for name, trace in others:
        late = trace.stats.starttime.ns - first.stats.starttime.ns
        if abs(late) * 1e-9 * first.stats.sampling_rate > _SAME_TIME:
            raise InputError(
                f"{name} starts {late * 1e-9:g} s after {first_name}: trim them to one start, "
                "or give their `.data` if they are aligned as they stand"
            )


def _require_one_sensor(headers: dict[str, Mapping[str, Any]]) -> None:
    for key in "network", "station", "event":
        if len(codes := {str(each.get(key, "")) for each in headers.values()} - {""}) > 1:
            raise InputError(
                f"{' and '.join(headers)} pair the {key}s {' and '.join(sorted(codes))}: sort "
                "them alike"
            )
    north, east = (
        str(header.get("channel") or header.get("component", ""))
        for header in (headers.get("north", {}), headers.get("east", {}))
    )
    for name, code, wrong in (
        ("north", north, ("E", "Z", "east")),
        ("east", east, ("N", "Z", "north")),
    ):
        if code.endswith(wrong):
            raise InputError(f"{name} is the channel {code}: give north first, and then east")
    # A SEED code's second letter is the kind of instrument.
    if len(north) == len(east) == 3 and north[1] != east[1]:
        raise InputError(f"{north} and {east} are channels of different instruments")


def _check_traces(found: dict[str, list[Any]], rate: float | None) -> None:
    (first_name, first), *_ = found.items()
    whose = "sampling_rate" if rate else f"the first trace of {first_name}"
    for name, traces in found.items():
        for trace in traces:
            own = trace.stats.sampling_rate
            _require_rate(name, own, rate or first[0].stats.sampling_rate, len(trace.data), whose)
    for together in zip(*found.values(), strict=False):
        named = dict(zip(found, together, strict=True))
        _require_one_start(named)
        _require_one_sensor({name: trace.stats for name, trace in named.items()})


def _samples(value: Any, calibrated: bool) -> Any:
    if not _is_trace(value):
        parts = [_samples(each, calibrated) for each in value]
        masked = any(map(np.ma.isMaskedArray, parts)) and len(set(map(np.shape, parts))) == 1
        return np.ma.stack(parts) if masked else parts
    return value.data * value.stats.calib if calibrated else value.data


def _check_time(name: str, array: Any, rate: float) -> None:
    def kind(dimension: Any) -> str:
        return array.coords[dimension].dtype.kind if dimension in array.coords else ""

    named = [each for each in array.dims if str(each).lower() in _TIME_NAMES]
    if named and array.dims[-1] not in named:
        raise InputError(f"{named[0]} must be the last dimension of {name}: transpose it")
    last = array.dims[-1]
    # Whole numbers may only count the samples.
    if array.shape[-1] < 2 or not (kind(last) in ("m", "M") or (named and kind(last) == "f")):
        return
    times = array.coords[last].to_index()
    seconds = (times - times[0]).to_numpy()
    seconds = seconds / np.timedelta64(1, "s") if seconds.dtype.kind == "m" else seconds
    rounding = 2 * np.spacing(np.abs(times.to_numpy()).max()) if times.dtype.kind == "f" else 1e-9
    if not np.abs(seconds - np.arange(len(times)) / rate).max() <= _SAME_TIME / rate + rounding:
        raise InputError(
            f"{last} of {name} runs over {seconds[-1]:g} s in {len(times):,} samples, which are "
            f"not even steps at the sampling_rate of {rate:g} Hz"
        )


def _same_labels(first: Any, second: Any) -> bool:
    if first.shape != second.shape:
        return False
    if first.dtype.kind == second.dtype.kind == "f" and len(first) > 1:
        step = np.median(np.abs(np.diff(first)))
        return np.allclose(first, second, rtol=0, atol=_SAME_TIME * step, equal_nan=True)
    return np.array_equal(first, second)


def _check_labels(arrays: dict[str, Any]) -> None:
    for (one, first), (other, second) in itertools.combinations(arrays.items(), 2):
        shared = [each for each in first.dims if each in second.dims]
        if shared != [each for each in second.dims if each in shared]:
            raise InputError(
                f"{one} has the dimensions {first.dims}, and {other} has {second.dims}: "
                "transpose one"
            )
        for name in shared:
            labels = [
                each.coords[name].to_numpy() for each in (first, second) if name in each.coords
            ]
            if len(labels) == 2 and not _same_labels(*labels):
                raise InputError(
                    f"{one} and {other} differ in their {name}, or in its order: align them first, "
                    "as xarray.align does"
                )


def _checked(arguments: dict[str, Any], series: tuple[str, ...]) -> dict[str, Any]:
    """Gives the arguments that were traces as arrays."""
    given = arguments.get("sampling_rate")
    rate = None if given is None else positive("sampling_rate", given)
    arrays = {name: each for name, each in arguments.items() if _is_labelled(each) and each.ndim}
    _check_labels(arrays)
    records = {name: arrays[name] for name in series if name in arrays}
    if rate:
        for name, array in records.items():
            _check_time(name, array, rate)
    _require_one_sensor(
        {
            name: {key: label.item() for key, label in array.coords.items() if not label.ndim}
            for name, array in records.items()
        }
    )
    found = {name: traces for name, each in arguments.items() if (traces := _traces_of(each))}
    if not found:
        return {}
    _check_traces(found, rate)
    for name, value in arguments.items():
        if any(
            hasattr(each, "ns") for each in (value if type(value) in (tuple, list) else [value])
        ):
            raise InputError(
                f"{name} is in seconds after the first sample: subtract stats.starttime from it"
            )
    # A gain that all share changes nothing, and leaves the results in the traces' own unit.
    gains = {trace.stats.calib for each in found.values() for trace in each}
    if series == ("traces",) and len(gains) == 1 and gains != {1}:
        warnings.warn(
            f"the result is a bare array, without the gain of {min(gains):g} in stats.calib: give "
            "components whose gains differ as one Stream",
            AnisotropyWarning,
            stacklevel=3,
        )
    return {name: _samples(arguments[name], len(gains) > 1) for name in found}


def labelled(
    *series: str, section: bool = False
) -> Callable[[Callable[Given, Made]], Callable[Given, Made]]:
    """Refuses arguments whose own labels disagree with each other, or with `sampling_rate`.

    `series` names the arguments whose last axis is time. In a `section`, the traces of one argument
    are compared with each other, and so must share their start.
    """

    def decorate(function: Callable[Given, Made]) -> Callable[Given, Made]:
        @functools.wraps(function)
        def checking(*positional: Given.args, **named: Given.kwargs) -> Made:
            values = *positional, *named.values()
            if all(type(each) in _PLAIN for each in values) or not any(
                _is_labelled(each) or _traces_of(each) for each in values
            ):
                return function(*positional, **named)
            bound = inspect.signature(function).bind(*positional, **named)
            for name in series if section else ():
                if traces := _traces_of(bound.arguments[name]):
                    _require_one_start({f"trace {i} of {name}": t for i, t in enumerate(traces, 1)})
            bound.arguments.update(_checked(bound.arguments, series))
            return function(*bound.args, **bound.kwargs)

        return checking

    return decorate


def labelled_fields(kind: type[Made]) -> type[Made]:
    """`labelled`, for the arguments of a dataclass."""
    kind.__init__ = labelled()(kind.__init__)  # type: ignore[method-assign]
    return kind
