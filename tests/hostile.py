"""Awkward forms of an argument, and the numbers in a result of any kind."""

import dataclasses

import numpy as np
import pandas as pd

JUNK = {
    "None": None,
    "text": "text",
    "ragged": [[1.5, 2], [3], []],
    "an object": object(),
    "complex": 1j,
}
NUMBERS = np.nan, np.inf, -np.inf, 0, -1, 1e300, 1e-300, 1e12, 1e-12, 10**30


def with_value(array, value, rng):
    changed = array.copy()
    changed.flat[rng.integers(array.size)] = value
    return changed


def equivalents(array, _):
    """Forms that hold the same numbers."""
    frozen = array.copy()
    frozen.flags.writeable = False
    unaligned = np.ndarray(array.shape, float, bytearray(array.nbytes + 1), 1)
    unaligned[...] = array
    yield "read-only", frozen
    yield "strided", np.repeat(array, 2, axis=-1)[..., ::2]
    yield "reversed", array[::-1].copy()[::-1]
    yield "column-major", np.asfortranarray(array)
    yield "byte-swapped", array.astype(array.dtype.newbyteorder())
    yield "unaligned", unaligned
    yield "a list", array.tolist()


def gaps(array, rng):
    """Forms with missing numbers."""
    for value in np.nan, np.inf:
        yield f"one {value}", with_value(array, value, rng)
        yield f"all {value}", np.full(array.shape, value)


def _arrays(array, rng):
    for axis in {0, array.ndim - 1}:
        yield f"empty on axis {axis}", np.take(array, [], axis)
        yield f"single on axis {axis}", np.take(array, [0], axis)
        yield f"short on axis {axis}", np.delete(array, 0, axis)
    yield "a scalar", array.flat[0]
    yield "with a first axis", np.stack([array] * 5)
    yield "with a last axis", np.stack([array] * 5, axis=-1)
    yield "float32", array.astype("f4")
    yield "integers", array.astype(int)
    yield "too many", np.broadcast_to(array, (2**34, *array.shape))
    yield "too long", np.broadcast_to(array[:1], (2**36, *array.shape[1:]))
    for factor in 0, -1, 1e12, 1e-12, 1e290, 1e-290:
        yield f"times {factor:g}", array * factor
    yield "one huge", with_value(array, 1e300, rng)


def _tables(table, rng):
    numeric = table.select_dtypes(float).columns
    yield "no rows", table.iloc[:0]
    yield "one row", table.iloc[:1]
    yield "twice", pd.concat([table, table])
    yield "half the columns", table.iloc[:, ::2]
    for value in np.nan, np.inf, "text":
        yield f"all {value}", table.assign(**dict.fromkeys(numeric, value))


def oddities(value, rng):
    """Forms that may be right or wrong for the function."""
    yield from JUNK.items()
    if isinstance(value, np.ndarray):
        yield from _arrays(value, rng)
    elif isinstance(value, pd.DataFrame):
        yield from _tables(value, rng)
    elif isinstance(value, float | int):
        yield from ((f"{number:g}", number) for number in NUMBERS)
        yield "an array", np.full(5, value)
    elif isinstance(value, tuple | list):
        yield from {"empty": [], "single": value[:1], "twice": value * 2}.items()
        yield from {"reversed": value[::-1], "a number": 1.0}.items()
        yield from ((f"with {x}", [*value[:-1], x]) for x in (*NUMBERS[:7], None, "text"))
    elif isinstance(value, dict):
        yield "empty", {}
        yield from ((f"of {x}", dict.fromkeys(value, x)) for x in (None, 1.0, (1, 0), "text"))
    else:
        yield from {"a number": 1.0, "an array": np.ones(5)}.items()


def leaves(result):
    """The arrays and texts in a result."""
    if isinstance(result, pd.DataFrame):
        return [column.to_numpy() for _, column in result.items()]
    if isinstance(result, dict):
        result = list(result.values())
    elif dataclasses.is_dataclass(result) or type(result).__module__.startswith("anisotropy"):
        result = [value for name, value in sorted(vars(result).items()) if name[0] != "_"]
    if isinstance(result, list | tuple):
        return [leaf for part in result for leaf in leaves(part)]
    return [np.asarray(result)]


def assert_same(first, second):
    for a, b in zip(leaves(first), leaves(second), strict=True):
        if a.dtype.kind in "fc":
            np.testing.assert_allclose(
                a, b, rtol=1e-6, atol=1e-9 * np.nansum(np.abs(a)) / max(a.size, 1)
            )
        else:
            assert a.astype(str).tolist() == b.astype(str).tolist()
