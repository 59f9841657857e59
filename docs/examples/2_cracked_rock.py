"""
A cracked rock, and its cracks from splitting
=============================================

Dry cracks that dip 65° toward 130° make a rock slowest across them. The bars show the fast shear
wave's polarisation.
"""

import numpy as np

import anisotropy as an

host = an.Medium.isotropic(5200, 3000, 2650)
rock = an.cracks.kachanov(host, 0.05, normal=an.geometry.pole(130, 65))
figure = an.plot.velocities(rock)

# %%
# Fifty synthetic rays with noise, and twenty planes from an image log, give the cracks back.

rng = np.random.default_rng(0)
rays = an.geometry.line(rng.uniform(0, 360, 50), rng.uniform(50, 90, 50))
seen = rock.splitting(rays, 4000)
fast = rng.normal(seen.fast, 8)
delay = rng.normal(seen.delay, 0.003)
earthquakes = an.fractures.Splitting(rays, 4000, fast, delay)
planes = an.fractures.Planes(rng.normal(130, 10, 20), rng.normal(65, 8, 20))
found = an.fractures.fit([earthquakes, planes], host=host)
print(found.solutions[0].sets[0])
figure = an.plot.fracture_fit(found)
