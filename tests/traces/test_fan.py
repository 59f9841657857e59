import numpy as np
import pytest

import anisotropy as an
from waveforms import pulse


@pytest.mark.parametrize(("slowness", "share"), [(0.7, 1), (1, 0.5), (1.3, 0)])
def test_the_fans_edge_is_centred_on_its_velocity(slowness, share):
    delays = slowness * 5 * np.arange(-100, 101)[:, None] / 2000
    section = np.hanning(201)[:, None] * pulse(np.arange(500) / 500 - 0.5 - delays, 30)
    fast, _ = an.traces.velocity_fan(section, 500, spacing=5, velocity=2000)
    assert np.sum(fast * section) / np.sum(section**2) == pytest.approx(share, abs=0.02)
