"""
The fabric of a core
====================

A synthetic sphere is read in 132 directions, with 40 m/s of noise. Its two faster axes are nearly
equal, so their ellipses are drawn out toward each other.
"""

import numpy as np

import anisotropy as an

directions = an.fabric.sphere_directions()
axes = an.geometry.frame(x=an.geometry.line(105, 30), z=an.geometry.line(15, 0))
exact = (directions @ axes) ** 2 @ [3300, 3240, 2900]
velocities = np.random.default_rng(0).normal(exact, 40)
found = an.fabric.fit(directions, velocities)
print(found.significance())
figure = an.plot.specimen(found, directions, velocities)
