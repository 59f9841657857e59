"""What the fits of cores leave in doubt, in words."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from .._arguments import Array
from .._warnings import warn
from ..fabric import Fabric
from ..io._tables.cores import Cores
from ..io._tables.plugs import Plugs
from ..io._tables.steps import Step

_MOST_NAMED = 4
# Scatter over the range of the readings. At this, noise adds about a third of that range.
_NOISY = 0.1
# A stray reading is off by this many robust standard deviations. The 4θ term of a strongly
# anisotropic rock, which the tensor misses, reaches about four.
_STRAY = 6
_LEAST_STRAY = 0.02  # of the velocity, since exact readings have no scatter to judge by
_FEWEST_JUDGED = 20  # readings
# Two passes over a step differ if their mean change is this share, and this many of its errors.
_LEAST_CHANGE, _CLEAR_CHANGE = 0.005, 4
_SAME_PRESSURE = 0.05  # share by which the logged pressures of one nominal step differ


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return "; ".join(names[:_MOST_NAMED]) + (f"; and {more} more" if more > 0 else "")


def strays(
    cores: Cores, steps: Sequence[Step], found: Fabric, units: Array, values: Array, weights: Array
) -> list[str]:
    """Names the worst reading of each fit, where it lies far beyond the scatter of the others."""
    misses = np.where(weights > 0, np.abs(values - found.predict(units)), np.nan)
    judged = np.flatnonzero(np.isfinite(misses).sum(axis=1) >= _FEWEST_JUDGED)
    sizes = (misses * np.sqrt(weights))[judged]
    # Missing readings are sorted last. This is much quicker than nanmedian.
    middle = np.isfinite(sizes).sum(axis=1, keepdims=True) // 2
    scatter = 1.4826 * np.take_along_axis(np.sort(sizes, axis=1), middle, axis=1)
    is_stray = (sizes > _STRAY * scatter) & (misses > _LEAST_STRAY * values)[judged]
    names = []
    for row in np.flatnonzero(is_stray.any(axis=1)):
        index = judged[row]
        worst = np.where(is_stray[row], sizes[row], 0).argmax()
        line = cores.line(cores.steps[steps[index]][worst])
        names.append(f"{steps[index].label} has {values[index, worst]:.0f} m/s on line {line}")
    return names


def warn_of_strays(names: Sequence[str]) -> None:
    if names:
        warn(
            f"a reading lies far from the fit of the others: {_some(names)}. If it is a mispick, "
            "leave its cell empty, for it bends the fabric and spoils the crack densities"
        )


def two_passes(places: Array, values: Array) -> Array:
    """Whether each row of `values` holds most `places` twice, with other speeds the second time."""
    _, firsts, counts = np.unique(places, axis=0, return_index=True, return_counts=True)
    if 2 * (counts > 1).sum() <= max(len(counts), 4):
        return np.zeros(len(values), bool)
    lasts = len(places) - 1 - np.unique(places[::-1], axis=0, return_index=True)[1]
    changes = pd.DataFrame(np.log(values[:, lasts] / values[:, firsts])[:, counts > 1])
    mean = changes.mean(axis=1).abs()
    return ((mean > _LEAST_CHANGE) & (mean > _CLEAR_CHANGE * changes.sem(axis=1))).to_numpy()


def mixed_plugs(steps: Mapping[Step, Plugs]) -> list[Step]:
    mixed = []
    for step, plugs in steps.items():
        speeds = np.array(list(plugs.speeds.values()))
        wave, plug = np.nonzero(~np.isnan(speeds))
        if two_passes(np.column_stack([wave, plugs.angles[plug]]), speeds[None, wave, plug])[0]:
            mixed.append(step)
    return mixed


def warn_of_passes(steps: Sequence[Step]) -> None:
    if steps:
        warn(
            f"two sets of readings that differ are fitted as one: {_some([s.label for s in steps])}"
            ". If they are of loading and unloading, say which in a column branch"
        )


def about_extremes(steps: Sequence[Step], scatter: Array, v_max: Array, v_min: Array) -> list[str]:
    is_noisy = scatter > _NOISY * (v_max - v_min)
    noisy = [step.label for step in itertools.compress(steps, is_noisy)]
    if not noisy:
        return []
    return [
        f"scatter may make up much of the range of the readings of {_some(noisy)}. That raises the "
        "aligned crack density and lowers the random one, so do not trust their ratio. --extremes "
        "takes better values"
    ]


def _has_near_pressures(table: pd.DataFrame) -> bool:
    ordered = table.sort_values("pressure_pa")
    gaps = ordered.groupby("specimen")["pressure_pa"].diff()
    return bool(((gaps > 0) & (gaps < _SAME_PRESSURE * ordered["pressure_pa"])).any())


def about_plugs(table: pd.DataFrame) -> list[str]:
    notes = []
    if table["density_kg_m3"].isna().all():
        notes.append("the stiffnesses need a density: give a density column, or --host")
    if odd := int(((table["epsilon"] < 0) & ~(table["gamma"] > 0)).sum()):
        notes.append(
            f"{odd} fits are fastest across the bedding, which is rare: check that 0° is the "
            "angle of the plug that is normal to it"
        )
    if _has_near_pressures(table[table["status"] != "ok"]):
        notes.append(
            "plugs are fitted together only if their pressures are equal, and some differ a "
            "little: give each step's nominal pressure in place of the logged one"
        )
    return notes
