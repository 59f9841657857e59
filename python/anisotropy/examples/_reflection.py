"""A synthetic shear-wave line over one intensely fractured bed."""

from pathlib import Path
from typing import Any

import numpy as np

from .. import cracks, geometry, reflection
from ..io._formats.segy import write_segy
from ..medium import Medium
from ._case import Case, command

_ROCKS = """format_version = 1

[upper]
vp_m_s = 3800
vs_m_s = 2100
density_kg_m3 = 2400

[lower]
vp_m_s = 4600
vs_m_s = 2600
density_kg_m3 = 2550

[lower.cracks]
crack_density = 0.08
dip_direction_deg = 140
dip_deg = 90
"""
# Shear velocity, density and crack density, from the top down. The fourth is the bed.
_LAYERS = [
    (1500, 2100, 0.01),
    (1800, 2250, 0.01),
    (2100, 2400, 0.01),
    (2600, 2550, 0.08),
    (2150, 2400, 0.01),
    (2600, 2600, 0.01),
]


def write_line(path: Path, data: Any) -> None:
    """Four components at 500 Hz, in one file with their trace codes."""
    count = len(data[0])
    cdp = np.repeat(np.arange(1, count + 1), 4)
    codes = {"code": np.tile([14, 14, 13, 13], count), "source_type": np.tile([9, 8, 9, 8], count)}
    write_segy(
        path,
        np.stack(data, axis=1).reshape(4 * count, -1),
        0.002,
        cdp=cdp,
        cdp_x=25 * cdp,
        **codes,
    )


def write(inputs: Path, out: Path) -> Case:
    layers = [
        cracks.hudson(Medium.isotropic(1.77 * vs, vs, density), e, normal=geometry.pole(140, 90))
        for vs, density, e in _LAYERS
    ]
    arch = np.cos(np.linspace(-1.5, 1.5, 120))[:, None]
    thicknesses = np.array([300, 330, 420, 350, 330]) + arch * [0, -20, -60, 0, 0]
    data = reflection.synthetic(
        layers,
        thicknesses,
        sampling_rate=500,
        frequency=22,
        duration=2.2,
        azimuth=20,
        noise=0.002,
        rng=1988,
    )
    write_line(inputs / "line.sgy", data)
    (inputs / "rocks.toml").write_text(_ROCKS)
    return Case(
        "Synthetic data: a line toward 20° over cracks that strike 50°. Their density is 0.01, "
        "but 0.08 in the "
        "bed from about 1.1 to 1.4 s. The second command models the top of that bed.",
        [
            command(
                "alford",
                inputs / "line.sgy",
                "--line-azimuth 20 --neighbours 2 --vp-vs 1.77 --out",
                out,
            ),
            command(
                "reflect", inputs / "rocks.toml", "--max-incidence 30 --out", out / "interface"
            ),
        ],
    )
