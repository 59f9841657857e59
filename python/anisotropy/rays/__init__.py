"""P, SV and SH rays in transversely isotropic rock, after Leary, Li & Aki (1987).

SV and SH are defined by the local symmetry axis, so they keep their names where their speeds cross.
"""

from .. import _lazy

__getattr__, __dir__, __all__ = _lazy.attach(__name__)
