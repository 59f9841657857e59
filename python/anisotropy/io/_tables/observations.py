"""The columns of the tables that a joint fit reads: the other commands' results, or plain ones."""

from .table import Column

_STATUS = Column("status", "text")
_FAST = Column("fast fast_azimuth fast_direction phi", "angle", required=True)
_FAST_ERROR = Column("fast_error angle_error dphi phi_error", "angle")
_ENDS = [
    Column(f"{end}_{axis} {end}_{letter}", "length", required=axis == "depth")
    for end in ("source", "receiver")
    for axis, letter in (("north", "x"), ("east", "y"), ("depth", "z"))
]

SPLITTING = [
    _FAST,
    _FAST_ERROR,
    Column("delay delay_time dt", "duration", required=True),
    Column("delay_error ddt dt_error", "duration"),
    Column("back_azimuth baz", "angle", required=True),
    Column("incidence incidence_angle", "angle", required=True),
    Column("path_length length", "length"),
    Column("null", "text"),
    Column("polarization polarisation", "angle"),
    Column("period", "duration"),
    Column("grade", "text"),
    _STATUS,
]
LOG = [
    _FAST,
    _FAST_ERROR,
    Column("fast_trend", "angle"),
    Column("fast_plunge", "angle"),
    Column("anisotropy", "percent"),
    Column("anisotropy_error", "percent"),
    Column("hole_azimuth hazi", "angle"),
    Column("inclination devi inc", "angle"),
    Column("verdict", "text"),
    _STATUS,
]
ALFORD = [_FAST, _FAST_ERROR, Column("gamma"), Column("gamma_error"), Column("trace"), _STATUS]
GAMMA = [
    Column("trace", required=True),
    Column("time", "duration", required=True),
    Column("gamma", required=True),
    Column("gamma_error", required=True),
]
TIMES = [
    *_ENDS,
    Column("wave phase", "text", required=True),
    Column("time travel_time t", "duration", required=True),
    Column("error time_error sigma uncertainty", "duration"),
]
RATIOS = [
    Column("depth fracture_depth md", "length", required=True),
    Column("ratio", required=True),
    Column("error ratio_error sigma"),
    Column("offset distance", "length", required=True),
    Column("azimuth azi az", "angle", required=True),
    Column("elevation elev", "length"),
    Column("inclination", "angle"),
    Column("estimate method", "text"),
    Column("vp", "velocity"),
    Column("vs", "velocity"),
    Column("density rho", "density"),
    Column("degrees_of_freedom"),
]
