"""What a user is told about a line's traces."""

from collections import Counter

import numpy as np
import pandas as pd

from .._arguments import Array
from ..alford._layers import turning_sample
from ..geometry import axial_mean, wrap_axial
from ..reflection import delays

_MEANINGS = {
    "reversed": "have a source or a geophone of reversed polarity, and the data cannot tell "
    "which; or else a delay well over --max-delay",
    "asymmetric": "have an s12 and an s21 that differ, for a cause that was not found",
    "on_axis": "have one delay along an axis of the line, which could be a source's static",
    "layered": "keep cross energy at any angle: the fast direction may change with depth",
    "unstable": "have a fast direction too near the source's axes for one source to measure",
    "unlike": "give two waves that are not alike: choose a --window about one reflection",
}
_MANY = 0.25  # of the traces, before they speak for the line
_FURTHER = 4  # times the largest delay, up to which a missed reflection is looked for
_SAME_PULSE = 0.85  # the correlation of such a reflection's two waves
_UNLIKE = 0.5  # the correlation of a whole trace whose noise is as strong as its signal
_MIRRORED = 10  # degrees within which a geophone's angle mirrors the sources'


def _faults(line: pd.DataFrame) -> list[str]:
    """Those that were corrected on many traces."""
    turns = pd.Series(wrap_axial((line["angle_deg"] - line["receiver_angle_deg"]).to_numpy(float)))
    static, balance = line["source_static_s"], line["source_balance"]
    found = {
        "the geophones are turned by {:.0f}°": turns[turns.abs() > 1],
        "source 2 is late by {:.4f} s": static[static.abs() > 0],
        "source 2 is {:.2f} times as strong as source 1": balance[(balance - 1).abs() > 0],
    }
    return [
        words.format(values.median()) + f" at the median of {len(values) / len(line):.0%} of the "
        "traces, which is corrected"
        for words, values in found.items()
        if len(values) > _MANY * len(line)
    ]


def _noise(line: pd.DataFrame) -> list[str]:
    """What strong noise may hide, or pass for."""
    notes = []
    good = line[line["status"] == "ok"]
    if (line["status"] == "isotropic").mean() > _MANY:
        notes.append(
            "isotropic means that no splitting stands out of a trace's noise. In a noisy line, "
            "more --neighbours or a --window about its reflections may show some"
        )
    if (share := (good["correlation"] < _UNLIKE).mean()) > _MANY:
        notes.append(
            f"at {share:.0%} of the traces that are ok, the two waves are mostly noise. Their "
            "delay_s may then be one reflection's, or false: take the delays from gamma.csv"
        )
    angles = good[["angle_deg", "receiver_angle_deg"]].to_numpy(float)
    is_turned = np.abs(wrap_axial(angles @ [1, -1])) > 2 * _MIRRORED
    mirrored = good["trace"][is_turned & (np.abs(wrap_axial(angles.sum(axis=1))) < _MIRRORED)]
    if 0 < len(mirrored) <= _MANY * len(line):
        notes.append(
            f"the geophones seem turned at traces such as {mirrored.iloc[0]}, but in noise a "
            "reversed one looks the same: compare receiver_angle_deg with its neighbours'"
        )
    return notes


def line_notes(
    statuses: Counter[str], at_edge: int, line: pd.DataFrame, raw: Array | None, times: Array
) -> list[str]:
    """`line` and the four `raw` components are of a sample of the traces."""
    notes = [
        f"{statuses[name]} traces {words}" for name, words in _MEANINGS.items() if statuses[name]
    ]
    if at_edge:
        notes.append(
            f"the delay of {at_edge} traces is the largest that was tried: raise --max-delay, "
            "unless they are a few noisy ones"
        )
    layered = (line["status"] == "layered").to_numpy()
    if raw is not None and layered.mean() > _MANY:
        first = turning_sample(raw[:, layered])
        if first is not None:
            notes.append(
                f"one direction holds down to the reflection at about {times[first]:.2f} s. Give "
                f"--layer {times[first]:.2f}, and then the time of each deeper layer's base"
            )
    return notes + _faults(line) + _noise(line)


def deep_notes(fast: Array, slow: Array, rate: float, length: float, max_delay: float) -> list[str]:
    """Looks, in a sample of the principal traces, for reflections that the search cannot reach."""
    further = min(_FURTHER * max_delay, (fast.shape[1] - 1) / rate)
    near, far = (delays(fast, slow, rate, length=length, max_delay=d) for d in (max_delay, further))
    deepest = np.nan_to_num(near.time).max(axis=1, keepdims=True)
    missed = (far.time > deepest + length / 2) & (far.delay > max_delay)
    missed &= far.correlation > _SAME_PULSE
    if (share := missed.any(axis=1).mean()) <= _MANY:
        return []
    return [
        f"{share:.0%} of the traces have deeper reflections whose delay is over --max-delay, and "
        f"about {np.median(far.delay[missed]):.2g} s. They get no γ, and their jumps in γ are "
        "false: raise --max-delay"
    ]


def layer_notes(layers: pd.DataFrame) -> list[str]:
    notes = []
    for base, rows in layers.groupby("base_s"):
        good = rows[rows["status"] == "ok"]
        found = f"is not measured: most traces are {rows['status'].mode()[0]}"
        if len(good):
            angle = axial_mean(good["angle_deg"]).mean
            delay = np.median(good["delay_s"])
            found = f"has an angle of {angle:.1f}° and a delay of {delay:.4f} s"
            found += f", at the {len(good) / len(rows):.0%} of traces that are ok"
        notes.append(f"the layer down to {base:g} s {found}")
    return notes
