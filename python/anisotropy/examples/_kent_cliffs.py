"""Three fractures in the Kent Cliffs borehole, from Lee & Toksöz's Tables 1 and 2."""

from pathlib import Path

from ..io._output.files import write_table
from ._case import Case, command

SHOTS = [("1", 37.5, 268, 0.0), ("2", 350.5, 318, -3.4), ("3", 288.0, 85, -12.2)]
ROCKS = {232: (6800, 3800, 2800), 287: (5900, 3400, 2700), 513: (5900, 3400, 2700)}
RATIOS = {
    (232, "rms"): (0.38, 1.38, 3.48),
    (232, "spectral"): (0.34, 1.14, 2.50),
    (287, "rms"): (1.12, 1.37, 0.88),
    (287, "spectral"): (1.02, 1.30, 1.42),
    (513, "rms"): (2.15, 0.77, 1.51),
    (513, "spectral"): (1.98, 0.97, 1.39),
}
TELEVIEWER = [(232, 180, 60), (287, 165, 60), (513, 170, 75)]


def write(inputs: Path, out: Path) -> Case:
    shots, ratios, picks = (inputs / f"{name}.csv" for name in ("shots", "ratios", "televiewer"))
    rows = [
        [*key, shot[0], ratio, *ROCKS[key[0]]]
        for key, three in RATIOS.items()
        for shot, ratio in zip(SHOTS, three, strict=True)
    ]
    write_table(shots, ["shot", "offset_m", "azimuth_deg", "elevation_m"], SHOTS)
    write_table(
        ratios, ["depth_m", "estimate", "shot", "ratio", "vp_m_s", "vs_m_s", "density_kg_m3"], rows
    )
    write_table(picks, ["depth_m", "dip_direction_deg", "dip_deg"], TELEVIEWER)
    both = "--coupling physical --coupling published --out"
    return Case(
        "Real data: the tube-wave ratios and televiewer planes of Lee & Toksöz. The "
        "televiewer's directions are "
        "taken as down-dip, which is in doubt: the paper compares them directly with its "
        "up-dip ones.",
        [command("tubewave", shots, "--ratios", ratios, "--televiewer", picks, both, out)],
    )
