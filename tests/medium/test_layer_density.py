import pytest

import anisotropy as an


def test_each_layers_density_counts_by_its_thickness():
    layers = [an.Medium.isotropic(3000, 1500, 2000), an.Medium.isotropic(5000, 3000, 2800)]
    assert an.Medium.from_layers(layers, [3, 1]).density == pytest.approx(2200)
