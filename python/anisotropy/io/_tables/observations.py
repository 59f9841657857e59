"""The tables that a joint fit reads: the other commands' results, or plain ones."""

from .layout import Layout
from .points import wave_column
from .vsp import RATIO_OPTIONS

LOG = Layout(
    name="log",
    required="fast",
    optional="fast_error fast_trend fast_plunge anisotropy anisotropy_error hole_azimuth "
    "inclination verdict status repeat",
)
ALFORD = Layout(
    name="alford", required="fast", optional="fast_error gamma gamma_error trace status"
)
GAMMA = Layout(name="gamma", required="trace travel_time gamma gamma_error")
TIMES = Layout(
    name="times",
    required="source_depth receiver_depth wave travel_time",
    optional="source_north source_east receiver_north receiver_east time_error",
    key="wave source_north source_east source_depth receiver_north receiver_east receiver_depth",
    spread=wave_column,
)
RATIOS = Layout(
    name="ratios",
    required="measured_depth ratio offset shot_azimuth",
    optional=f"elevation {RATIO_OPTIONS}",
    key="measured_depth offset shot_azimuth estimate",
)
