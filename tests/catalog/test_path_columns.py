import pytest

import anisotropy as an
from streams import FIXED, pick, plain_stream


def test_delays_by_the_kilometre_to_a_buried_station():
    (row,) = an.catalog.split(
        plain_stream(delay=0.02),
        [pick()],
        stations=[{"station": "STA", "north": 0, "east": 0, "depth_m": 1000}],
        events=[{"event": "one", "north": 3000, "east": 4000, "depth_km": 13}],
        **FIXED,
    ).itertuples()
    assert row.path_length_m == pytest.approx(13000)
    assert row.delay_s_per_km == pytest.approx(0.02 / 13, rel=0.03)
    assert row.correlation_delay_s_per_km == pytest.approx(0.02 / 13)
