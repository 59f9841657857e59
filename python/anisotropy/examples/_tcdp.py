"""Three sandstone spheres from the Taiwan Chelungpu-fault Drilling Project."""

from pathlib import Path

import numpy as np

from .. import fabric, geometry
from ..io._output.files import write_table
from ._case import Case, command

# Louis et al. (2012), Table 1: depth in m, pressure in MPa, then in m/s the measured maximum and
# minimum, the three principal values and the mean residual.
TABLE_1 = [
    ("850", 3, 2267, 1625, 2076, 1770, 1713, 74.4),
    ("850", 5, 2285, 1825, 2143, 1942, 1852, 48.8),
    ("850", 10, 2595, 2209, 2509, 2385, 2297, 51.7),
    ("850", 15, 2831, 2437, 2721, 2581, 2514, 49.7),
    ("850", 20, 2974, 2638, 2931, 2787, 2718, 44.3),
    ("850", 35, 3357, 3053, 3292, 3240, 3105, 41.7),
    ("850", 50, 3613, 3314, 3568, 3502, 3365, 42.7),
    ("850", 100, 4047, 3721, 4005, 3916, 3774, 43.3),
    ("850", 200, 4365, 4001, 4339, 4213, 4077, 32.7),
    ("850", 100, 4068, 3724, 4045, 3921, 3777, 37.5),
    ("1365", 0.1, 2081, 1570, 2048, 1929, 1664, 44.8),
    ("1365", 1, 2191, 1784, 2111, 2017, 1917, 34.4),
    ("1365", 5, 2537, 2175, 2483, 2418, 2259, 30.1),
    ("1365", 10, 2829, 2483, 2764, 2713, 2560, 23.4),
    ("1365", 20, 3265, 2860, 3200, 3170, 2958, 31.7),
    ("1365", 50, 3910, 3536, 3863, 3840, 3626, 33.4),
    ("1365", 100, 4363, 3853, 4318, 4278, 4006, 38.2),
    ("1365", 200, 4706, 4251, 4642, 4602, 4372, 39.8),
    ("1365", 100, 4414, 4008, 4353, 4309, 4130, 35.6),
    ("1394", 0.1, 1987, 1375, 1913, 1681, 1346, 42.7),
    ("1394", 5, 2678, 2029, 2651, 2504, 2119, 41.9),
    ("1394", 10, 2980, 2324, 2929, 2816, 2412, 39.0),
    ("1394", 20, 3375, 2663, 3349, 3242, 2789, 42.0),
    ("1394", 50, 3915, 3151, 3885, 3770, 3292, 41.4),
    ("1394", 100, 4240, 3500, 4230, 4117, 3674, 43.2),
    ("1394", 200, 4601, 3999, 4616, 4432, 4122, 34.3),
    ("1394", 100, 4452, 3756, 4438, 4260, 3908, 36.8),
]


def write(inputs: Path, out: Path) -> Case:
    rng = np.random.default_rng(2012)
    directions = fabric.sphere_directions()
    # The paper finds the slow axis near the bedding's strike, N15E; the other two are our choice.
    axes = geometry.frame(x=geometry.line(105, 30), z=geometry.line(15, 0))
    rows = []
    for name, pressure, _, _, *values, residual in TABLE_1:
        grid = (directions @ axes) ** 2 @ values + rng.normal(0, residual * np.sqrt(np.pi / 2), 132)
        rows += [
            [name, pressure, 15 * i - 75, *row]
            for i, row in enumerate(grid.round().reshape(11, 12))
        ]
    readings, extremes = inputs / "synthetic_spheres.csv", inputs / "real_extremes.csv"
    write_table(
        readings, ["specimen", "pressure_mpa", "latitude", *map(str, range(0, 166, 15))], rows
    )
    write_table(
        extremes,
        ["specimen", "pressure_mpa", "v_max_m_s", "v_min_m_s"],
        [row[:4] for row in TABLE_1],
    )
    return Case(
        "Crack densities are from real data: the extreme velocities in Table 1 of Louis et al. "
        "(2012). The 132 readings at each pressure are synthetic, made from that table's principal "
        "values and residuals. The host has E = 51 GPa and a Poisson's ratio of 0.2.",
        [
            command(
                "fabric", readings, "--extremes", extremes, "--host 5029.7 3080.0 2240 --out", out
            )
        ],
    )
