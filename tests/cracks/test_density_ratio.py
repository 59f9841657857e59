import numpy as np
import pytest

import anisotropy as an


def test_the_ratio_is_aligned_over_random():
    # Louis et al. (2012), equation 6, in a host whose Poisson's ratio is a quarter.
    random, aligned, poisson, young = 0.3, 0.06, 0.25, 2.5 * 2500 * 3000**2
    scale = 32 * (1 - poisson**2) / (3 * (2 - poisson))
    compliance = np.full((3, 3), -poisson)
    np.fill_diagonal(compliance, 1 + scale * (random / 3 + np.array([0, 0, aligned])))
    fast, _, slow = np.sqrt(young * np.linalg.inv(compliance).diagonal() / 2500)
    found = an.cracks.from_velocities(an.Medium.isotropic(3000 * 3**0.5, 3000, 2500), fast, slow)
    assert (found.random, found.aligned, found.ratio) == pytest.approx((0.3, 0.06, 0.2))
