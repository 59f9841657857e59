"""The registry: each quantity that a table may hold, with its names, units, range and marks."""

import math
from dataclasses import dataclass

_INF = math.inf
# What programs write for a missing value. Each counts only where it cannot be a value.
_MARKS = (-1.0, -99.0, -999.0, -9999.0, -99999.0, -12345.0, 999.0, 9999.0, 99999.0)
_NINES = (-999.0, -9999.0, -99999.0, -12345.0)
_DEEPEST_HOLE = 50_000
_IN_METRES = "That is in metres: check the column's unit."


@dataclass(frozen=True, kw_only=True, eq=False)
class Quantity:
    """One entry. Lists are words with spaces between them, and limits are in SI and degrees.

    Attributes
    ----------
    kind : a key of `units.UNITS`.
    names : that mean this and nothing else, the preferred first. "evdp:km" implies a unit.
    loose : that may mean other things too, and serve only where no better column is found.
    label : its name in a plain table and in messages, if that is not its key.
    form : how its cells may be written besides as numbers, and which words its header may have.
    unit : assumed where the file names none: "" for SI, or None to insist on one.
    limits, remedy : a value outside the limits is refused, with the remedy.
    marks : numbers that mean "missing". By default, the usual ones that lie outside the limits.
    usual : where a column has no unit, a largest value outside this range suggests another one.
    companion : the quantity that a cell may hold too, as the 3 of "12 ± 3".
    beside : it is only looked for in a table that has this other one.
    kin : quantities whose columns, left unused, may have been meant as this one.
    """

    kind: str
    names: str
    loose: str = ""
    label: str = ""
    form: str = ""
    unit: str | None = ""
    limits: tuple[float, float] = (-_INF, _INF)
    remedy: str = ""
    marks: tuple[float, ...] | None = None
    usual: tuple[float, float] = (0, _INF)
    companion: str = ""
    beside: str = ""
    kin: str = ""

    @property
    def is_measured(self) -> bool:
        return self.kind not in ("text", "time")

    def absent(self, scale: float) -> list[float]:
        """The marks of a missing value, in SI, for a column that `scale` converts."""
        if self.marks is not None:
            return [scale * mark for mark in self.marks]
        low, high = self.limits
        return [scale * mark for mark in _MARKS if not low <= scale * mark <= high]


def _joined(firsts: str, seconds: str) -> str:
    return " ".join(f"{first}_{second}" for first in firsts.split() for second in seconds.split())


def _text(names: str, loose: str = "", **more: str) -> Quantity:
    return Quantity(kind="text", names=names, loose=loose, **more)  # type: ignore[arg-type]


def _identifier(names: str, loose: str = "", more: str = "", kin: str = "") -> Quantity:
    numbered = _joined(names, "id name code no number num nr index idx label")
    return _text(f"{names} {numbered} {more}", loose, kin=kin)


def _azimuth(names: str, loose: str = "", **more: str) -> Quantity:
    return Quantity(
        kind="angle",
        names=names,
        loose=loose,
        form="azimuth",
        limits=(-720, 720),
        remedy="Is it a mark for a missing value?",
        usual=(2 * math.pi, _INF),
        **more,  # type: ignore[arg-type]
    )


def _error(kind: str, of: str, more: str = "", loose: str = "", label: str = "") -> Quantity:
    """Zero is within the limits, since a result may hold it. A fit that weighs by it refuses it."""
    after = _joined(of, _ERRORS)
    before = _joined(_ERRORS, of)
    label = "error" if loose else label
    return Quantity(
        kind=kind, names=f"{after} {before} {more}", loose=loose, label=label, limits=(0, _INF)
    )


def _velocity(names: str, loose: str = "", companion: str = "") -> Quantity:
    return Quantity(
        kind="velocity",
        names=names,
        loose=loose,
        limits=(20, 3e4),
        marks=(-1.0, -99.0, *_NINES),
        remedy="That is in m/s. Leave a missing reading empty, and add another unit to the "
        "column's name, as in vp0_km_s or velocity_km_s (for a grid of cores, --unit km/s).",
        companion=companion,
    )


def _degrees(axis: str, owners: str, own: str) -> Quantity:
    loose = {"latitude": "latitude lat", "longitude": "longitude lon long lng"}[axis]
    return Quantity(
        kind="angle",
        names=f"{_joined(owners, loose)} {own}",
        loose=loose,
        label=axis,
        form=axis,
        limits=(-90, 90) if axis == "latitude" else (-360, 360),
        remedy="Are latitude and longitude swapped?" if axis == "latitude" else "",
    )


def _parts_of_degrees(axis: str, short: str, sides: str) -> dict[str, Quantity]:
    names = f"{axis} {short}"
    sixty = (0, 60)
    return {
        f"{axis}_minutes": Quantity(
            kind="number", names=_joined(names, "minutes min mins m"), limits=sixty
        ),
        f"{axis}_seconds": Quantity(
            kind="number",
            names=_joined(names, "seconds sec secs s"),
            limits=sixty,
            beside=f"{axis}_minutes",
        ),
        f"{axis}_side": _text(f"{_joined(names, 'hemisphere hem hemi dir ref ' + sides)} {sides}"),
    }


def _end(end: str, others: str, initials: str) -> dict[str, Quantity]:
    owners = f"{end} {others}"
    axes = {"north": "north northing", "east": "east easting", "depth": "depth tvd"}
    quantities = {}
    for (axis, names), letter in zip(axes.items(), "xyz", strict=True):
        short = " ".join(f"{each}{letter} {letter}{each}" for each in initials)
        loose = f"{_joined(owners, letter)} {_joined(letter, owners)} {short}"
        quantities[f"{end}_{axis}"] = Quantity(
            kind="length", names=_joined(owners, names), loose=loose
        )
    heights = _joined(owners, "elevation elev height")
    return quantities | {f"{end}_elevation": Quantity(kind="length", names=heights, form="height")}


_ERRORS = "error err sigma sd std stdev unc uncertainty"
_AZIMUTH = "azimuth azi az azm azim"
_INCLINATION = "inclination inc incl"
_FAST = "fast fast_azimuth fast_direction fast_dir fast_axis phi φ ϕ fpd"
_DELAY = "delay delay_time dt tlag time_delay lag δt"
_TRAVEL_TIME = "travel_time tt time_of_flight tof first_break"
_VELOCITY = "velocity vp p_velocity p_wave_velocity vel speed"

_NAMES = {
    "event": _identifier("event earthquake", "ev id idx name", "evid kevnm public_id"),
    "station": _identifier(
        "station sta", "receiver code name id site", "stn kstnm seed_id trace_id"
    ),
    "source": _identifier("source shot src", "name id station sp", "shot_point"),
    "receiver": _identifier("receiver rec rcv geophone", "name id station shot"),
    "shot": _identifier("shot shot_point sp", "source name"),
    "specimen": _identifier("specimen sample core", "name id", kin="measured_depth well"),
    "well": _identifier("well borehole wellbore hole", more="uwi api bhid dhid"),
    "network": _text("network net network_code knetwk"),
    "location": _text("location loc location_code khole"),
    "channel": _text("channel cha chan channel_code kcmpnm", "component instrument_type"),
    "phase": _text("phase phase_hint phase_type phase_name pha iphase", "wave type"),
    "wave": _text("wave wave_type", "phase"),
    "step": _text("step stage run"),
    "branch": _text("branch loading load_path pressure_path stress_path"),
    "cycle": _text("cycle load_cycle"),
    "plug": _text("plug"),
    "type": _text(
        "type dip_type pick_type kind class classification category feature feature_type"
    ),
    "file": _text("file path section file_name", form="path"),
    "estimate": _text("estimate method"),
    "status": _text("status"),
    "verdict": _text("verdict"),
    "null": _text("null is_null"),
    "repeat": _text("repeat"),
    "exclude": _text("exclude excluded reject rejected"),
    "grade": _text("grade", "quality qual"),
}

_TIMES = {
    "pick_time": Quantity(
        kind="time",
        names="pick_time arrival_time phase_time time_pick onset_time peak_time",
        loose="time datetime timestamp arrival pick onset",
        label="time",
    ),
    "origin_time": Quantity(
        kind="time",
        names="origin_time event_time ot",
        loose="time origin datetime timestamp",
        label="time",
    ),
    "start": _text("start_time start_date start on_date"),
    "end": _text("end_time end_date end off_date"),
    "date": _text("date pick_date origin_date event_date"),
    "year": _text("year yr yyyy nzyear"),
    "month": _text("month mo mon mm", beside="year"),
    "day": _text("day dy dd", beside="year"),
    "day_of_year": _text("day_of_year doy jday julday julian_day nzjday", beside="year"),
    "hour": _text("hour hr hh hours nzhour"),
    "minute": _text("minute min mi mn minutes nzmin", "mm", beside="hour"),
    "hour_minute": _text("hour_minute hrmn hhmm hrmm"),
    "second": _text("second sec sc ss seconds secs nzsec"),
    "millisecond": _text("millisecond milliseconds msec ms nzmsec", beside="second"),
}

_POSITIONS = {
    "station_latitude": _degrees("latitude", "station sta", "stla"),
    "station_longitude": _degrees("longitude", "station sta", "stlo"),
    "event_latitude": _degrees("latitude", "event ev origin", "evla"),
    "event_longitude": _degrees("longitude", "event ev origin", "evlo"),
    **_parts_of_degrees("latitude", "lat", "ns"),
    **_parts_of_degrees("longitude", "lon long", "ew"),
    "north": Quantity(
        kind="length",
        names="north northing utm_n utm_y y_utm utm_north utm_northing y_north dn",
        loose="x",
        usual=(3, _INF),
        kin="offset",
    ),
    "east": Quantity(
        kind="length",
        names="east easting utm_e utm_x x_utm utm_east utm_easting x_east de",
        loose="y",
        usual=(3, _INF),
        kin="offset",
    ),
    "depth": Quantity(
        kind="length",
        names="tvd true_vertical_depth vertical_depth",
        loose="depth z down",
        form="depth",
        kin="measured_depth",
    ),
    "measured_depth": Quantity(
        kind="length",
        names="md measured_depth dept tdep fracture_depth",
        loose="depth",
        label="depth",
        form="along_hole",
        limits=(-_DEEPEST_HOLE, _DEEPEST_HOLE),
        marks=_NINES,
        remedy=_IN_METRES,
    ),
    "sensor_depth": Quantity(
        kind="length",
        names="sensor_depth station_depth burial stdp",
        loose="depth tvd z",
        label="depth",
        form="depth",
        marks=_NINES[1:],
    ),
    # Catalogues use km and this package m, so that a bare depth could be either.
    "event_depth": Quantity(
        kind="length",
        names="event_depth origin_depth evdp:km",
        loose="depth dep z",
        label="depth",
        form="depth",
        unit=None,
        limits=(-9e3, 8e5),
        remedy=_IN_METRES,
    ),
    "elevation": Quantity(
        kind="length",
        names="elevation elev elv altitude alt height station_elevation station_elv stel",
        form="height",
        marks=_NINES[1:],
        kin="depth source_depth",
    ),
    "offset": Quantity(kind="length", names="offset", loose="distance", usual=(5, _INF)),
    "epicentral_distance": Quantity(kind="length", names="epicentral_distance", marks=_NINES),
    "first_depth": Quantity(kind="length", names="first_depth"),
    "layer_top": Quantity(kind="length", names="top layer_top top_depth depth_to_top", label="top"),
    "spacing": Quantity(kind="length", names="spacing"),
    **_end("source", "src shot", "s"),
    **_end("receiver", "rec rcv geophone", "rg"),
}

_DIRECTIONS = {
    "sensor_azimuth": _azimuth(
        f"{_joined('sensor station n north h1', _AZIMUTH + ' orientation')} cmpaz",
        f"{_AZIMUTH} orientation",
        label="azimuth",
        kin="trend strike hole_azimuth",
    ),
    "sensor_dip": Quantity(
        kind="angle",
        names="sensor_dip",
        loose="dip",
        label="dip",
        limits=(-90, 90),
        remedy="Dip is positive down from the horizontal.",
    ),
    "sensor_tilt": Quantity(kind="angle", names="cmpinc", label="cmpinc", limits=(0, 180)),
    "shot_azimuth": _azimuth(
        _joined("shot source offset", _AZIMUTH), f"{_AZIMUTH} bearing", label="azimuth"
    ),
    "hole_azimuth": _azimuth(
        f"{_joined('hole well borehole', _AZIMUTH)} hazi dazxe", f"{_AZIMUTH} bearing direction"
    ),
    "inclination": Quantity(
        kind="angle",
        names=f"{_joined('hole well', _INCLINATION + ' deviation')} devi sdev devxe deviation",
        loose=f"{_INCLINATION} dev drift",
        limits=(0, 179.9),
        kin="dip plunge",
    ),
    "dip": Quantity(
        kind="angle",
        names="dip dip_angle dip_magnitude dptr",
        form="dip",
        limits=(0, 90),
        companion="dip_side",
    ),
    "dip_side": _azimuth("dip_side dip_quadrant side quadrant"),
    "dip_direction": _azimuth(
        f"dip_direction dip_dir {_joined('dip', _AZIMUTH)} dipd ddir dpaz", f"{_AZIMUTH} direction"
    ),
    "strike": _azimuth("strike strike_azimuth strike_direction"),
    "trend": _azimuth("trend declination dec decl", f"{_AZIMUTH} bearing angle"),
    "plunge": Quantity(
        kind="angle",
        names="plunge",
        loose=f"{_INCLINATION} dip",
        limits=(-90, 90),
        kin="inclination incidence elevation",
    ),
    # On a sphere of rock, where longitudes may run on past a turn.
    "latitude": Quantity(
        kind="angle",
        names="latitude lat",
        limits=(-90, 90),
        remedy="Are latitude and longitude swapped?",
    ),
    "longitude": Quantity(kind="angle", names="longitude lon long", marks=_NINES),
    **{axis: Quantity(kind="number", names=f"{axis} n{axis} direction_{axis}") for axis in "xyz"},
    **{f"{axis}_trend": _azimuth(f"{axis}_trend") for axis in "xz"},
    **{
        f"{axis}_plunge": Quantity(kind="angle", names=f"{axis}_plunge", marks=_NINES)
        for axis in "xz"
    },
    "back_azimuth": _azimuth("back_azimuth baz back_azi backaz"),
    "axis_angle": Quantity(
        kind="angle",
        names="angle_from_axis axis_angle angle_to_axis angle_from_symmetry_axis angle_from_normal",
        loose="angle theta θ plug_angle",
        label="angle_from_axis",
        limits=(-360, 360),
    ),
    "hole_trend": _azimuth("hole_trend"),
    "hole_plunge": Quantity(kind="angle", names="hole_plunge", limits=(-90, 90)),
    "incidence": Quantity(
        kind="angle",
        names="incidence incidence_angle angle_of_incidence aoi",
        loose="inc",
        limits=(0, 180),
    ),
    "polarization": _azimuth(
        "polarization polarisation source_polarization source_polarisation spol"
    ),
}

_SPLITTING = {
    # FSHA alone is a shale flag.
    "fast": _azimuth(f"{_FAST} fsh_azim_overall fsha_overall facr", companion="fast_error"),
    "fast_error": _error("angle", _FAST, "angle_error dphi dfast"),
    "fast_trend": _azimuth("fast_trend"),
    "fast_plunge": Quantity(kind="angle", names="fast_plunge", limits=(-90, 90)),
    "delay": Quantity(
        kind="duration",
        names=_DELAY,
        marks=(-1.0, -99.0, *_NINES),
        usual=(0, 10),
        companion="delay_error",
    ),
    "delay_error": _error("duration", _DELAY, "ddt dtlag"),
    "window_before": Quantity(kind="duration", names="window_before", limits=(0, 3600)),
    "window_after": Quantity(kind="duration", names="window_after", limits=(0, 3600)),
    "band_low": Quantity(kind="frequency", names="band_low freqmin fmin", limits=(0, 1e9)),
    "band_high": Quantity(kind="frequency", names="band_high freqmax fmax", limits=(0, 1e9)),
    "period": Quantity(kind="duration", names="period", limits=(0, _INF)),
    "path_length": Quantity(
        kind="length",
        names="path_length ray_length",
        loose="length",
        limits=(0, _INF),
        usual=(50, _INF),
    ),
    "layer_fast": _azimuth("layer_fast"),
    "layer_delay": Quantity(
        kind="duration", names="layer_delay", limits=(0, 10), remedy="Give it in seconds."
    ),
    "anisotropy": Quantity(
        kind="percent",
        names="anisotropy aniso slowness_anisotropy sloani",
        marks=_NINES,
        usual=(0.5, _INF),
        companion="anisotropy_error",
    ),
    "anisotropy_error": _error("percent", "anisotropy aniso"),
    "fast_slowness": Quantity(
        kind="slowness",
        names="fast_slowness dtsm_fast dtsh_fast dts_fast dtsf",
        unit="us/ft",
        marks=_NINES,
    ),
    "slow_slowness": Quantity(
        kind="slowness",
        names="slow_slowness dtsm_slow dtsh_slow dts_slow dtss",
        unit="us/ft",
        marks=_NINES,
    ),
    "min_cross_energy": Quantity(
        kind="percent", names="min_cross_energy minxene minxene_overall", marks=_NINES
    ),
    "max_cross_energy": Quantity(
        kind="percent", names="max_cross_energy maxxene maxxene_overall", marks=_NINES
    ),
    "accepted": Quantity(kind="number", names="accepted", marks=_NINES),
    "gamma": Quantity(
        kind="number", names="gamma", marks=_NINES, usual=(0, 1), companion="gamma_error"
    ),
    "gamma_error": _error("number", "gamma"),
    "null_factor": Quantity(kind="number", names="q_w"),
    "trace": Quantity(kind="number", names="trace"),
}

_MEASURES = {
    # A difference of two times may be negative, so that -1 is left to the reader.
    "travel_time": Quantity(
        kind="duration",
        names=_TRAVEL_TIME,
        loose="time t tp",
        label="time",
        marks=_NINES,
        companion="time_error",
    ),
    "time_error": _error("duration", "time t tt travel_time pick", loose=_ERRORS),
    "ratio": Quantity(
        kind="number", names="ratio amplitude_ratio sp_ratio", marks=_NINES, companion="ratio_error"
    ),
    "ratio_error": _error("number", "ratio", loose=_ERRORS),
    "degrees_of_freedom": Quantity(kind="number", names="degrees_of_freedom dof", marks=_NINES),
    "velocity": _velocity(_VELOCITY, "v p", "velocity_error"),
    "velocity_error": _error("velocity", _VELOCITY + " v", "delta_v dv", _ERRORS),
    "shear_error": _error("velocity", "vs vsh vsv s_velocity shear_velocity", label="vs_error"),
    "vp": _velocity("vp"),
    "vs": _velocity("vs s_velocity shear_velocity"),
    "vsh": _velocity("vsh"),
    "vsv": _velocity("vsv"),
    "vs1": _velocity("vs1 vs_fast"),
    "vs2": _velocity("vs2 vs_slow"),
    "v_max": _velocity("v_max vp_max max_velocity"),
    "v_min": _velocity("v_min vp_min min_velocity"),
    "density": Quantity(
        kind="density",
        names="density rho rhob bulk_density",
        limits=(30, 3e4),
        marks=(-1.0, -99.0, *_NINES),
        remedy="That is in kg/m³: name another unit, as in density_g_cm3.",
    ),
    "caliper": Quantity(
        kind="length",
        names="caliper calliper cali cal hcal hole_diameter borehole_diameter diameter hole_size",
        limits=(0.02, 2),
        marks=(0.0, -999.25, *_NINES),
        remedy="That is the diameter in metres: name another unit, as in caliper_in or caliper_mm.",
    ),
    "diameter": Quantity(
        kind="length",
        names="diameter diam",
        loose="length distance path_length d",
        limits=(0, _INF),
    ),
    "pressure": Quantity(
        kind="pressure",
        names="pressure effective_pressure peff pe differential_pressure pdiff "
        "confining_pressure pc pconf confinement confining_stress effective_stress",
        loose="p",
        unit="mpa",
        limits=(-1e6, 1e11),
        marks=(-99.0, *_NINES),
        remedy="That is in Pa: name the unit, as in pressure_mpa.",
        kin="pore_pressure",
    ),
    "pore_pressure": Quantity(kind="pressure", names="pore_pressure fluid_pressure pp ppore pf"),
    "weight": Quantity(kind="number", names="weight", limits=(0, _INF)),
    "gain": Quantity(kind="number", names="sensitivity scale"),
    # No command uses these, and none of them raises a doubt.
    "other": _text(
        "no nr number num index row unnamed0 comment comments note notes remark remarks "
        "description site_name sensor instrument operator unit units gain response sample_rate "
        "sampling_rate scale_freq magnitude mag rms snr residual porosity temperature aperture "
        "width amplitude frequency dls dogleg vertical_section gr caliper rb p1az p1no count "
        "phi_rc phi_sc phi_ev dt_rc dt_sc dt_ev si"
    ),
}

QUANTITIES = _NAMES | _TIMES | _POSITIONS | _DIRECTIONS | _SPLITTING | _MEASURES


def label(name: str) -> str:
    """A quantity's name in a plain table."""
    return QUANTITIES[name].label or name
