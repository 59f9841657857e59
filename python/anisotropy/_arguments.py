"""Checks of arguments. Each error names the argument, the value and the remedy."""

import math
import operator
import os
from collections.abc import Collection
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Array: TypeAlias = NDArray[Any]
Seed: TypeAlias = "int | np.random.Generator | None"

MAX_RESULT_BYTES = 16 * 2**30
MAX_WORKERS = 1024
# No quantity in SI comes near these, and the powers of one that did would overflow.
LARGEST, SMALLEST = 1e60, 1e-30

_KERNEL_TYPES = tuple(np.dtype(code) for code in ("f8", "f4", "i8", "i4", "i2"))


def _real(name: str, value: ArrayLike) -> Array:
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        value = np.ma.filled(value.astype(float), np.nan)
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and value is not None:
            array = array.astype(float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a rectangular array of numbers: {error}") from None
    if array.dtype.kind not in "fiub":
        raise InputError(f"{name} must hold real numbers, not {value!r:.60} ({array.dtype})")
    return array


def floats(name: str, value: ArrayLike, largest: float = LARGEST) -> Array:
    """The value as float64, with masked, infinite and absurdly large entries as NaN."""
    array = _real(name, value)
    limit_result(name, array.size)
    array = array.astype(float, copy=False)
    if -largest < array.min(initial=0) and array.max(initial=0) < largest:
        return array
    beyond = np.abs(array) >= largest
    return np.where(beyond, np.nan, array) if beyond.any() else array


def finite(name: str, value: ArrayLike) -> Array:
    array = floats(name, value)
    if np.isnan(array).any():
        raise InputError(
            f"{name} must be finite, but holds NaN, infinity or a number past {LARGEST:g}"
        )
    return array


def is_scalar(value: Any) -> bool:
    return isinstance(value, float | int | np.number) or getattr(value, "ndim", None) == 0


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    # The usual case, which NumPy would slow by as much as a small kernel takes.
    if isinstance(value, float | int) and low <= value <= high and abs(value) < LARGEST:
        return float(value)
    array = _real(name, value)
    if array.ndim:
        raise InputError(f"{name} must be one number, not an array of shape {array.shape}")
    if not abs(float(array)) < LARGEST:
        raise InputError(f"{name} must be a finite number, under {LARGEST:g} in size, not {value}")
    if not low <= array <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} must be {allowed}, not {value}")
    return float(array)


def positive(name: str, value: Any) -> float:
    result = number(name, value)
    if result < SMALLEST:
        raise InputError(f"{name} must be above zero, not {value}")
    return result


def whole(name: str, value: Any, low: int, high: int) -> int:
    try:
        result = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number, not {value!r}") from None
    if not low <= result <= high:
        raise InputError(f"{name} must be from {low} to {high:,}, not {result}")
    return result


def pair(name: str, value: Any, meaning: str) -> tuple[Any, Any]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a pair, {meaning}, not {value!r:.60}") from None
    return first, second


def listed(name: str, value: Any, meaning: str) -> list[Any]:
    try:
        items = [] if isinstance(value, str) else list(value)
    except TypeError:
        items = []
    if not items:
        raise InputError(f"{name} must be a list of {meaning}, not {value!r:.60}")
    return items


def texts(name: str, value: Any) -> Array:
    try:
        return np.asarray(value, str)
    except ValueError:
        raise InputError(f"{name} must be a name, or a rectangular array of them") from None


def choice(name: str, value: Any, options: Collection[Any]) -> None:
    if not isinstance(value, str | int | np.integer) or value not in options:
        known = ", ".join(map(repr, options))
        raise InputError(f"{name} must be one of {known}, not {value!r:.60}")


def series(**arrays: ArrayLike) -> list[Array]:
    """Batches of time series of one shape, uncopied if the kernels can read their type."""
    result = {name: _real(name, value) for name, value in arrays.items()}
    for name, array in result.items():
        if array.ndim == 0 or array.shape[-1] == 0:
            raise InputError(f"{name} must have samples on its last axis, not shape {array.shape}")
    if len({array.shape for array in result.values()}) > 1:
        shapes = ", ".join(f"{name} is {array.shape}" for name, array in result.items())
        raise InputError(f"the components must have the same shape, but {shapes}")
    return [a if a.dtype in _KERNEL_TYPES else floats(n, a) for n, a in result.items()]


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        each = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"these shapes must broadcast together: {each}") from None
    limit_result(" and ".join(shapes), math.prod(shape))
    return shape


def broadcast(**values: ArrayLike) -> list[Array]:
    arrays = {name: floats(name, value) for name, value in values.items()}
    shape = common_shape(**{name: array.shape for name, array in arrays.items()})
    return [np.broadcast_to(array, shape) for array in arrays.values()]


def per_item(name: str, value: ArrayLike, batch: tuple[int, ...]) -> Array:
    """One value for each item of a batch, flat."""
    array = floats(name, value)
    try:
        return np.broadcast_to(array, batch).reshape(-1)
    except ValueError:
        raise InputError(
            f"{name} must be one number or fit the batch's shape {batch}, not {array.shape}"
        ) from None


def thread_count(workers: int) -> int:
    """SciPy's rule: a negative number counts back from the number of cores."""
    if type(workers) is int and 0 < workers <= MAX_WORKERS:
        return workers
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = whole("workers", workers, -(cores or 1), MAX_WORKERS)
    if count == 0:
        raise InputError("workers must not be 0: give a positive number, or -1 for every core")
    return count if count > 0 else (cores or 1) + 1 + count


def limit_result(what: str, numbers: float) -> None:
    if 8 * numbers > MAX_RESULT_BYTES:
        raise InputError(
            f"{what} would take {8 * numbers / 2**30:,.0f} GiB, over the limit of "
            f"{MAX_RESULT_BYTES // 2**30} GiB for one call: give the input in parts"
        )


def generator(rng: Seed) -> "np.random.Generator":
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"rng must be a seed of 0 or more or a Generator, not {rng!r}") from None


def speeds(name: str, values: Array) -> Array:
    """Refuses velocities that cannot be in m/s. NaN passes."""
    top = np.fmax.reduce(values, axis=None, initial=-np.inf)
    if 0 < top < 20:
        raise InputError(f"{name} is at most {top:g}, which looks like km/s: give it in m/s")
    if top > 1e5:
        raise InputError(f"{name} reaches {top:g}, which no solid does: give it in m/s")
    return values


def speed(name: str, value: Any) -> float:
    return float(speeds(name, np.asarray(positive(name, value))))


def mass_density(name: str, value: Any) -> float:
    result = positive(name, value)
    if result < 30:
        raise InputError(f"{name} is {result:g}, which looks like g/cm³: give it in kg/m³")
    return number(f"{name}, in kg/m³,", result, 30, 30_000)


def probability(name: str, value: Any) -> float:
    if not 1e-6 < number(name, value) < 1:
        raise InputError(f"{name} must lie between 0 and 1, such as 0.95, not {value}")
    return float(value)
