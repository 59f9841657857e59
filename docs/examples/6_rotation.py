"""
Rotating four components
========================

This synthetic line runs north over cracks that strike 50°. Each reflection appears on all four
components, until they are turned to the fast and slow directions.
"""

import numpy as np

import anisotropy as an

normal = an.geometry.pole(140, 90)
layers = [
    an.cracks.hudson(an.Medium.isotropic(1.8 * vs, vs, 2400), density, normal=normal)
    for vs, density in [(1800, 0.02), (2300, 0.06), (2800, 0.02)]
]
thicknesses = np.column_stack([np.linspace(300, 400, 40), np.full(40, 400)])
s11, s12, s21, s22 = an.reflection.synthetic(
    layers, thicknesses, sampling_rate=500, frequency=22, duration=1, noise=0.004, rng=1
)
found = an.alford.rotate(s11, s12, s21, s22, 500, max_delay=0.05)
print(found)
panels = {"s11": s11, "s12": s12, "Fast": found.fast_trace, "Slow": found.slow_trace}
figure = an.plot.sections(panels, np.arange(40), np.arange(500) / 500)

# %%
# The reflectivity of the first interface changes with the direction of the line.

incidence, azimuth = np.meshgrid(np.arange(25), np.arange(0, 360, 5))
response = an.reflection.response(layers[0], layers[1], incidence, azimuth)
figure = an.plot.reflection_response(response, incidence=incidence, azimuth=azimuth)
