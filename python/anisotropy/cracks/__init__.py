"""The stiffness of rock with penny-shaped cracks, and crack density from velocities.

Crack density is the number of cracks in a unit volume times their mean cubed radius.
"""

from ._inversion import CrackDensities, from_velocities
from ._models import hudson, kachanov
from ._sets import Fill

__all__ = ["CrackDensities", "Fill", "from_velocities", "hudson", "kachanov"]
