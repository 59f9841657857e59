"""A synthetic well, built to Boness & Zoback's account of SAFOD."""

from pathlib import Path

import numpy as np

from .. import borehole, geometry
from .._arguments import Array
from ..io._formats.dlis_writer import write_dlis
from ..io._output.files import write_table
from ._case import Case, command

STRESS_AZIMUTH = 15.0
FREQUENCIES = np.fft.rfftfreq(256, 40e-6)


def dipole_waveforms(
    fast: Array, slow: Array, angle: Array, peak: float, rng: np.random.Generator
) -> Array:
    """(depths, 4, 8 receivers, 256 samples) from slowness curves, with noise of 2% of the peak."""
    offsets = 3.35 + 0.1524 * np.arange(8)[:, None]
    share = FREQUENCIES / peak
    early, late = (
        np.fft.irfft(
            share**2
            * np.exp(-(share**2) - 2j * np.pi * FREQUENCIES * (6e-4 + offsets * curve[:, None]))
        )
        for curve in (fast, slow)
    )
    cos, sin = (f(np.radians(angle))[:, None, None] for f in (np.cos, np.sin))
    cross = cos * sin * (early - late)
    data = np.stack(
        [cos**2 * early + sin**2 * late, cross, cross, sin**2 * early + cos**2 * late], axis=1
    )
    return data / np.abs(data).max(axis=(1, 2, 3), keepdims=True) + rng.normal(0, 0.02, data.shape)


def tool_channels(
    lines: Array, azimuth: Array, inclination: Array, bearing: Array
) -> tuple[Array, dict[str, Array]]:
    """The fast lines' angles from the X axis of a tool at these bearings, and its orientation."""
    high = geometry.line(azimuth, -inclination)
    right = geometry.line(azimuth + 90, 0)
    angle = (
        np.degrees(np.arctan2((lines * right).sum(axis=1), (lines * high).sum(axis=1))) - bearing
    )
    x = np.cos(np.radians(bearing))[:, None] * high + np.sin(np.radians(bearing))[:, None] * right
    pad = np.degrees(np.arctan2(x[:, 1], x[:, 0])) % 360
    return angle, {
        "RB": np.where(inclination < 1, -999.25, bearing % 360),
        "P1AZ": pad,
        "HAZI": azimuth,
        "DEVI": inclination,
    }


def write(inputs: Path, out: Path) -> Case:
    rng = np.random.default_rng(2006)
    depths = np.arange(600, 3000, 1.5)
    azimuth = np.full(len(depths), 35.0)
    inclination = np.interp(depths, [1500, 2000], [0, 54])
    shale = depths > 2550
    stress = borehole.stress_fast(azimuth, inclination, STRESS_AZIMUTH)
    beds = borehole.structural_fast(azimuth, inclination, 225, 39)
    lines = np.where(
        shale[:, None],
        geometry.line(beds.trend, beds.plunge),
        geometry.line(stress.trend, stress.plunge),
    )
    angle, channels = tool_channels(lines, azimuth, inclination, 7 * depths)
    amount = (
        np.interp(
            depths,
            [600, 1920, 1925, 2165, 2170, 2500, 2505, 2545, 2550],
            [10, 3, 0, 0, 5, 5, 0, 0, 7],
        )[:, None]
        / 100
    )
    speed = np.interp(depths, [1915, 1925, 2500, 2550], [3000, 2600, 2600, 2200])[:, None]
    rise = 1 / (1 + (2.1 * speed / FREQUENCIES.clip(1)) ** 6)
    fast = 1 / speed + (1 / 1500 - 1 / speed) * rise
    # Stress reverses the split near the wall, which the high frequencies feel.
    slow = fast * (1 + amount * (1 - np.where(shale[:, None], 0.6, 2.5) * rise))
    waves = dipole_waveforms(fast, slow, angle + rng.normal(0, 3, len(depths)), 3500, rng)
    dlis, survey, picks = (inputs / name for name in ("dipole.dlis", "survey.csv", "picks.csv"))
    write_dlis(dlis, depths, {"PWFX": (2e4 * waves).astype(np.int16), **channels})
    stations = np.arange(0, 3001, 25.0)
    write_table(
        survey,
        ["md_m", "inclination_deg", "azimuth_deg"],
        [[md, np.interp(md, [1500, 2000], [0, 54]), 35] for md in stations],
    )
    rows = [[z, rng.normal(225, 8), rng.normal(39, 4), "bed"] for z in rng.uniform(1930, 3000, 900)]
    rows += [
        [z, rng.uniform(0, 360), np.degrees(np.arccos(rng.uniform())), "fracture"]
        for z in rng.uniform(600, 3000, 700)
    ]
    write_table(picks, ["depth_m", "dip_direction_deg", "dip_deg", "type"], sorted(rows))
    return Case(
        f"Synthetic data: a well like SAFOD. SHmax is {STRESS_AZIMUTH:g}°, and controls the "
        "granite to 1920 m and the "
        "sandstone at 2170-2500 m. Beds that dip 39° southwest control the shale below 2550 m.",
        [
            command("sonic", dlis, "--out", out / "sonic"),
            command(
                "borehole",
                out / "sonic" / "sonic.las",
                "--survey",
                survey,
                "--picks",
                picks,
                "--fault-strike 315 --out",
                out,
            ),
        ],
    )
