from ._inversion import CrackDensities, from_velocities
from ._models import hudson, kachanov, linear_slip
from ._sets import Fill

__all__ = ["CrackDensities", "Fill", "from_velocities", "hudson", "kachanov", "linear_slip"]
