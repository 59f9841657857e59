import numpy as np

import anisotropy as an

ROCKS = """format_version = 1
upper = { vp_m_s = 3800, vs_m_s = 2100, density_kg_m3 = 2400 }

[lower]
vp_m_s = 4600
vs_m_s = 2600
density_kg_m3 = 2550
cracks = { crack_density = 0.08, dip_direction_deg = 140, dip_deg = 50 }
"""


def test_a_response_is_named_by_its_receiver_and_then_its_source(tmp_path, command):
    (tmp_path / "rocks.toml").write_text(ROCKS)
    flags = "--max-incidence 20 --step 20 --azimuth-step 90 --no-figures --out"
    command("reflect", tmp_path / "rocks.toml", flags, tmp_path / "out")
    response, waves = (
        an.io.read_results(tmp_path / f"out/{name}.csv") for name in ("response", "coefficients")
    )
    assert not np.allclose(response.s12_real, response.s21_real, atol=1e-4)
    # In the isotropic upper rock, S1 is SV, which is in-line, and S2 is SH.
    for source, incident in enumerate(["SV", "SH"], 1):
        for receiver in 1, 2:
            np.testing.assert_allclose(
                response[f"s{receiver}{source}_real"],
                waves[waves.incident == incident][f"reflected_s{receiver}_real"],
                atol=1e-9,
            )
