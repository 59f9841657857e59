"""Cross-dipole sonic logs, and stress or bedding as their cause, after Boness & Zoback (2006).

A hole has an azimuth and an inclination from the vertical.
"""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
