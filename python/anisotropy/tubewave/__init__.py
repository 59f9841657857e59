"""Open fractures from the tube waves in hydrophone VSP sections, after Lee & Toksöz.

Dip directions are down-dip, and azimuths run from the well to the shot. The paper reverses both.
"""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
