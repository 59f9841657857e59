"""
Rays and guided waves in a fault zone
=====================================

The cracks of this synthetic zone lie parallel to a fault that dips 60° south. Each wave finds its
own quickest path from the surface to the well.
"""

import dataclasses

import numpy as np

import anisotropy as an

zone = an.rays.FaultZone(
    an.Medium.isotropic(6023, 2098, 2500),
    normal=an.geometry.pole(180, 60),
    origin=(0, 0, 305),
    crack_density=an.rays.Gaussian(0.05, 30),
)
sources = np.outer(np.linspace(60, 230, 8), [1, 0, 0])
receivers = np.outer([100, 200, 300], [0, 0, 1])
figure = an.plot.ray_section(zone, sources, receivers)

# %%
# If the cracks have random directions, the zone is also slow along the fault, and traps Love-type
# waves.

damaged = dataclasses.replace(zone, aligned=False)
modes = an.rays.guided_modes(damaged, np.linspace(10, 300, 60), modes=3)
figure = an.plot.guided_modes(modes)
