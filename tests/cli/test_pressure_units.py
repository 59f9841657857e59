import pandas as pd
import pytest

import anisotropy as an


@pytest.mark.parametrize(
    ("unit", "pascals"),
    [("psi", 0.45359237 * 9.80665 / 0.0254**2), ("bar", 1e5), ("kPa", 1e3), ("GPa", 1e9)],
)
def test_a_cores_pressure_is_written_in_pascals(unit, pascals, tmp_path, command):
    directions = an.fabric.sphere_directions()
    table = pd.DataFrame(directions, columns=list("xyz"))
    table["velocity_m_s"] = directions**2 @ [3300, 3100, 2800]
    table[f"pressure ({unit})"] = 2e7 / pascals
    table.to_csv(tmp_path / "core.csv", index=False)
    command("fabric", tmp_path / "core.csv", "--no-figures --out", tmp_path / "out")
    assert an.io.read_results(tmp_path / "out/fabric.csv").pressure_pa[0] == pytest.approx(2e7)
