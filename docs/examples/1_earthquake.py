"""
Splitting of a real earthquake
==============================

This local earthquake, recorded in Bavaria, comes with ObsPy. The method needs only the two raw
horizontal components and a pick.
"""

import obspy

import anisotropy as an

_, north, east = obspy.read()
result = an.splitting.measure_auto(north, east, 100, pick=5.7)
print(result)
figure = an.plot.measurement(result, north, east, 100)
