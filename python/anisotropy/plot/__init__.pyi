from ._borehole import borehole_directions, borehole_verdicts, dispersion, sonic_log
from ._catalog import roses, splitting_against
from ._fabric import (
    cracks_against_pressure,
    fabric_against_pressure,
    fabric_axes,
    fabric_shape,
    specimen,
    thomsen_against_pressure,
)
from ._fractures import fracture_fit
from ._map import fast_map
from ._medium import velocities
from ._picks import guided_modes, pick_fit
from ._rays import fault_profiles, ray_section, ray_times
from ._reflection import (
    alford_line,
    moveout,
    reflection_coefficients,
    reflection_response,
    sections,
)
from ._splitting import measurement, stack
from ._tubewave import tubewave_misfit, vsp_fit, vsp_section

__all__ = [
    "alford_line",
    "borehole_directions",
    "borehole_verdicts",
    "cracks_against_pressure",
    "dispersion",
    "fabric_against_pressure",
    "fabric_axes",
    "fabric_shape",
    "fast_map",
    "fault_profiles",
    "fracture_fit",
    "guided_modes",
    "measurement",
    "moveout",
    "pick_fit",
    "ray_section",
    "ray_times",
    "reflection_coefficients",
    "reflection_response",
    "roses",
    "sections",
    "sonic_log",
    "specimen",
    "splitting_against",
    "stack",
    "thomsen_against_pressure",
    "tubewave_misfit",
    "velocities",
    "vsp_fit",
    "vsp_section",
]
