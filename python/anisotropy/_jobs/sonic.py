"""From a DLIS file of cross-dipole waveforms to an anisotropy log."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .. import borehole, plot
from ..geometry import wrap_axial
from ..io._dlis import Dipoles
from ..io._wells import las_text
from .report import Report

_US_FT = 0.3048e6
# Without channels: upright, where the azimuth does not matter.
_NO_HOLE = {"hole_azimuth": np.nan, "inclination": 0.0}
_KINDS = {"isotropic": 0, "anisotropic": 1, "oval_hole": 2, "crossover": 3}


def _las(log: pd.DataFrame) -> str:
    curves = {
        ("DEPT", "M"): log["depth_m"],
        ("FSH_AZIM_OVERALL", "DEG"): log["fast_deg"],
        ("FAST_ERROR", "DEG"): log["angle_error_deg"],
        ("DTSM_FAST", "US/F"): _US_FT * log["fast_slowness_s_m"],
        ("DTSM_SLOW", "US/F"): _US_FT * log["slow_slowness_s_m"],
        ("ANISOTROPY", "%"): log["anisotropy_percent"],
        ("MINXENE", "%"): log["min_cross_energy_percent"],
        ("MAXXENE", "%"): log["max_cross_energy_percent"],
        ("HAZI", "DEG"): log["hole_azimuth_deg"],
        ("DEVI", "DEG"): log["inclination_deg"],
        ("ACCEPTED", ""): log["status"] == "ok",
        ("KIND", ""): log["kind"].map(_KINDS),
    }
    return las_text(curves)


def analyse(
    dipoles: Dipoles, rate: float, progress: Callable[[str, int, int], None], **options: Any
) -> Report:
    curves: dict[str, tuple[str, borehole.SonicLog]] = {}
    parts, done = [], 0
    for depths, (xx, xy, yx, yy), angles in dipoles.parts():
        found = borehole.sonic_log(xx, xy, yx, yy, rate, **options)
        hole = {name: angles.pop(name, default) + 0 * depths for name, default in _NO_HOLE.items()}
        fast = borehole.fast_direction(found.angle, **hole, **angles)
        table = found.to_frame()
        table[["min_cross_energy", "max_cross_energy"]] *= 100
        units = {n: f"{n}_s_m" for n in table if "slowness" in n} | {
            n: f"{n}_percent" for n in table if "anisotropy" in n or "energy" in n
        }
        table = table.rename(columns=units | {"high_frequency": "high_frequency_hz"})
        table.loc[(found.status == "ok") & (fast.status != "ok"), "status"] = "no_orientation"
        lead = {
            "depth_m": depths,
            "fast_deg": wrap_axial(fast.trend),
            "fast_trend_deg": fast.trend,
            "fast_plunge_deg": fast.plunge,
        }
        parts.append(
            pd.concat([pd.DataFrame(lead), table], axis=1).assign(
                **{f"{name}_deg": value for name, value in hole.items()}
            )
        )
        for kind in set(found.kind) & set(_KINDS) - set(curves):
            index = int(np.flatnonzero(found.kind == kind)[0])
            curves[kind] = f"{depths[index]:.1f} m: {kind}", found[index]
        progress("Measuring", done := done + len(depths), len(dipoles))
    if not parts:
        raise ValueError("the waveforms' frame holds no depth")
    log = pd.concat(parts).sort_values("depth_m", kind="stable")
    report = Report(
        {"sonic": log}, {"log": functools.partial(plot.sonic_log, log)}, {"sonic.las": _las(log)}
    )
    if curves:
        report.figures["dispersion"] = functools.partial(
            plot.dispersion, dict(curves[k] for k in _KINDS if k in curves)
        )
    if not log["inclination_deg"].any():
        report.notes.append("no channel shows a deviation, so the hole is taken as vertical")
    return report
