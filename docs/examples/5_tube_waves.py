"""
A fracture's orientation from tube waves
========================================

Three shots give the synthetic ratios of a fracture that dips 45° south. With errors of 10%, they
leave only the orientations inside the black line.
"""

import anisotropy as an

host = an.Medium.isotropic(5970, 2880, 2656)
survey = an.tubewave.Survey(offset=[500, 400, 600], azimuth=[210, 110, 330])
ratios = an.tubewave.ratio(180, 45, survey=survey, depth=300, host=host)
found = an.tubewave.invert(ratios, errors=0.1 * abs(ratios), survey=survey, depth=300, host=host)
print(found.to_frame())
figure = an.plot.tubewave_misfit(found)
