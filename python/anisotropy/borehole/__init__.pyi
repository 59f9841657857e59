from ._geometry import (
    FractureCounts,
    Line,
    Plane,
    allowed_dip,
    anisotropy_along,
    best_plane,
    fast_direction,
    fracture_counts,
    stress_azimuth,
    stress_fast,
    structural_fast,
)
from ._slowness import Dispersion, Semblance, dispersion, semblance
from ._sonic import Quality, SonicLog, sonic_log
from ._verdict import Verdicts, verdicts

__all__ = [
    "Dispersion",
    "FractureCounts",
    "Line",
    "Plane",
    "Quality",
    "Semblance",
    "SonicLog",
    "Verdicts",
    "allowed_dip",
    "anisotropy_along",
    "best_plane",
    "dispersion",
    "fast_direction",
    "fracture_counts",
    "semblance",
    "sonic_log",
    "stress_azimuth",
    "stress_fast",
    "structural_fast",
    "verdicts",
]
