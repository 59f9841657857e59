"""What a worker is given for one pick, and the row that it gives back."""

from typing import Any, NamedTuple

from ..io._formats.seismograms import Samples, Segment
from ..io._tables.events import Event
from ..io._tables.picks import Pick
from ..io._tables.stations import Sensor

Row = dict[str, Any]

TEXT_COLUMNS = (
    "event",
    "station",
    "phase",
    "time",
    "status",
    "grade",
    "instrument",
    "frame",
    "note",
)
FLAG_COLUMNS = (
    "null",
    "accepted",
    "at_edge",
    "ambiguous",
    "cycle_skip",
    "in_shear_window",
    "predicted",
    "reviewed",
)
COLUMNS = """
    event station phase time status grade fast_deg delay_s fast_error_deg delay_error_s quality
    null accepted at_edge ambiguous cycle_skip
    correlation_fast_deg correlation_delay_s correlation polarization_deg rectilinearity snr
    period_s f_test_fast_error_deg f_test_delay_error_s degrees_of_freedom
    stability fast_spread_deg delay_spread_s rival_fast_deg rival_delay_s rival_share
    transverse_fast_deg transverse_delay_s transverse_fast_error_deg transverse_delay_error_s
    intensity_s intensity_error_s
    instrument frame fast_plunge_deg sensor_fast_deg band_low_hz band_high_hz
    window_before_s window_after_s max_delay_s predicted pick_shift_s layer_fast_deg layer_delay_s
    back_azimuth_deg incidence_deg in_shear_window distance_m path_length_m
    delay_s_per_km correlation_delay_s_per_km anisotropy_percent
    station_latitude_deg station_longitude_deg station_north_m station_east_m station_depth_m note
    probability null_probability arrival_snr reviewed sensor_turn_deg
""".split()  # noqa: SIM905


class Source(NamedTuple):
    """A segment and the file that holds it. A Stream's has its samples in place of a file."""

    segment: Segment
    path: str
    format: str
    size: int
    stamp: int
    samples: Samples | None = None


class Correction(NamedTuple):
    """What undoes a sensor's fault: east is reversed if `mirrored`, and north lay at `turn`."""

    turn: float
    mirrored: bool


class Task(NamedTuple):
    pick: Pick
    event: Event
    sensors: list[Sensor]
    sources: list[Source]
    span: tuple[int, int]  # no sample outside it is needed
    window: tuple[float, float] | None = None  # a review's, and so is the band
    band: tuple[float, float] | None = None
    correction: Correction | None = None
    grade: str = ""  # for its figure, where the screening or a review has changed that


class Unmeasurable(Exception):
    """Ends the work on one pick. Its row gets the status, the note and no numbers."""

    def __init__(self, status: str, note: str) -> None:
        super().__init__(status, note)
        self.status, self.note = status, note
