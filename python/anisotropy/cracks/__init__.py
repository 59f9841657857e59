"""The stiffness of rock with penny-shaped cracks, and crack density from velocities.

Crack density is the number of cracks in a unit volume times their mean cubed radius.
"""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
