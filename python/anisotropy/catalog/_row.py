"""Measuring one pick, and writing down all that was found and used."""

import math
from pathlib import Path

import numpy as np

from .. import splitting
from .._arguments import Array
from .._errors import InputError
from ..geometry import line, wrap_axial
from ..io._output.figures import save_figure
from ..io._output.files import safe_name
from ..io._tables.picks import Pick, is_from_core
from ..io._tables.times import format_time
from ..splitting._auto import LEAST_SNR
from ._instrument import instruments
from ._methods import Measured, measure
from ._path import CORE_PULSE, INTERFERING
from ._prepare import Prepared, prepare
from ._record import Reader
from ._settings import Settings
from ._task import COLUMNS, Row, Task, Unmeasurable

_UNITS = "", "_deg", "_s"
_COLUMN_OF = {c.removesuffix(unit): c for unit in _UNITS for c in COLUMNS if c.endswith(unit)}
_DIRECTIONS = "fast", "correlation_fast", "polarization", "rival_fast", "transverse_fast"
# Seconds before a core phase that must be free of S, whose coda is long.
_CLEAR_BEFORE = 25.0
# Wavelengths of depth, below which the surface's echo comes after the wave and its slow part.
_BURIED = 2.0
_USUAL_SHEAR = 3000.0  # m/s
_SLANT = 50.0  # degrees, past which the horizontals hold too little of the wave's plane
# Degrees of F-test error at which its 95% region spans three quarters of all directions.
_UNBOUNDED = 135 / 4


def figure_name(pick: Pick, fingerprint: str) -> str:
    return "_".join([*map(safe_name, pick[:3]), fingerprint[:8]])


def _first_usable(task: Task, settings: Settings, reader: Reader) -> tuple[str, Prepared, Measured]:
    """The best instrument that can be measured. With none, the best one's reason is raised."""
    time = sum(task.span) // 2 if task.pick.time is None else task.pick.time
    failures = []
    for instrument in instruments(task, time):
        try:
            ready = prepare(task, instrument, settings, reader)
            return instrument.name, ready, measure(ready, settings)
        except Unmeasurable as failure:
            failures.append(Unmeasurable(failure.status, f"{instrument.name}: {failure.note}"))
    if not failures and task.span == (0, 0):
        raise Unmeasurable("no_pick_time", "give the pick a time, or the event an origin time")
    raise next(
        iter(sorted(failures, key=lambda each: each.status == "missing_component")),
        Unmeasurable("no_data", "no readable file has this station at this time"),
    )


def _transverse(ready: Prepared, measured: Measured) -> Row:
    if math.isnan(ready.polarization):
        return {}
    result, rate = measured.result, ready.record.rate
    north, east = measured.filtered()
    max_delay = min(measured.held_delay, ready.record.duration - float(result.window_end))
    try:
        found = splitting.measure_transverse(
            north,
            east,
            rate,
            polarization=ready.polarization,
            window=(result.window_start, result.window_end),
            max_delay=max_delay,
        )
    except InputError:  # the likelihood's window or delays span too few samples, or too many
        return {}
    row = {
        f"transverse_{n}": getattr(found, n) for n in ("fast", "delay", "fast_error", "delay_error")
    }
    return row | {"intensity": found.intensity, "intensity_error": found.intensity_error}


def _to_azimuths(values: Row, axes: Array) -> None:
    """Turns angles in the plane normal to the ray into azimuths, with the fast one's plunge."""
    normal = np.cross(*axes)
    for name in filter(values.__contains__, _DIRECTIONS):
        x, y, z = line(values[name], 0)[:2] @ axes
        azimuth = math.degrees(math.atan2(y, x))
        values[name] = wrap_axial(azimuth)
        stretch = abs(normal[2]) / max(x * x + y * y, 1e-12)
        for error in f"{name}_error", f"{name}_spread", f"f_test_{name}_error":
            if error in values:
                values[error] = min(values[error] * stretch, 45.0)
        if name == "fast":
            toward = 1 if abs(values[name] - azimuth) < 90 else -1
            values["fast_plunge"] = toward * math.degrees(math.atan2(z, math.hypot(x, y)))


def _is_in_shear_window(ready: Prepared, settings: Settings, period: float) -> bool | None:
    """The free surface spoils a slanting wave only where its echo falls in the wave's window."""
    if math.isnan(ready.path.incidence):
        return None
    wavelength = period * (settings.velocity or _USUAL_SHEAR)
    is_buried = ready.sensor.depth > _BURIED * wavelength and not settings.limits_buried
    return bool(is_buried or ready.path.incidence < settings.max_incidence)


def _interference(ready: Prepared, settings: Settings, row: Row) -> Row:
    """The grade of a core phase that S or ScS overlaps, or else how soon the next of them comes."""
    before, after = row["window_before"], row["window_after"]
    if not settings.window:
        before = max(before, _CLEAR_BEFORE)
        after = CORE_PULSE
    others = sorted((time, name) for name, time in ready.path.neighbours if name in INTERFERING)
    for time, name in others:
        if -before <= time <= after:
            when = f"{abs(time):.0f} s {'before' if time < 0 else 'after'}"
            note = f"{name} arrives {when} {row['phase']}, and S waves have another polarisation"
            return {"grade": "D", "note": note, "screened": True}
    return {"next_phase_s": next((time for time, _ in others if time > 0), None)}


def _geometry(ready: Prepared, settings: Settings, result: splitting.Measurement) -> Row:
    path, place = ready.path, ready.sensor.position
    length = path.length or math.nan
    return {
        "back_azimuth": path.back_azimuth,
        "incidence": path.incidence,
        "in_shear_window": _is_in_shear_window(ready, settings, float(result.period)),
        "distance_m": path.distance,
        "path_length_m": path.length,
        "delay_s_per_km": 1000 * result.delay / length,
        "correlation_delay_s_per_km": 1000 * result.correlation_delay / length,
        "anisotropy_percent": 100 * result.delay * (settings.velocity or math.nan) / length,
        "station_latitude": place.latitude,
        "station_longitude": place.longitude,
        "station_north_m": place.north,
        "station_east_m": place.east,
        "station_depth_m": ready.sensor.depth,
    }


def _eigenvalue_grade(row: Row) -> str:
    """A to D from best to worst, or N for a null. The manual gives the rule as a table."""
    stability = row.get("stability", 1.0)
    if row["snr"] < 4:
        return "D"
    if row["null"] and not row["cycle_skip"]:
        return "N"
    if row["at_edge"] or row["fast_error"] > 22.5 or row["delay_error"] > row["delay"]:
        return "D"
    if not row["accepted"] or row["cycle_skip"] or stability < 0.5:
        return "C"
    if row["f_test_fast_error"] > _UNBOUNDED:
        return "C"
    sharp = row["fast_error"] <= 10 and row["delay_error"] <= 0.2 * row["delay"]
    sharp = sharp and row["f_test_fast_error"] <= 22.5
    return "A" if sharp and row["snr"] >= 10 and stability >= 0.8 and not row["ambiguous"] else "B"


def _judged(row: Row) -> Row:
    """The grade, and the reason where that is D for a cause that the user may be able to mend."""
    if row["in_shear_window"] is False:
        return {
            "grade": "D",
            "note": "the ray lies outside the shear-wave window",
            "screened": True,
        }
    if "grade" not in row:
        return {"grade": _eigenvalue_grade(row)}
    if row["grade"] != "D":
        return {}
    if row["arrival_snr"] < LEAST_SNR:
        return {"note": "no clear wave arrives at the pick"}
    return {"note": f"the delay is likely over {row['max_delay']:.3g} s, the largest allowed"}


def _measured(task: Task, settings: Settings, reader: Reader, figure: Path | None) -> Row:
    name, ready, measured = _first_usable(task, settings, reader)
    result = measured.result
    pick = ready.pick - 1e-4 / ready.record.rate  # without the nudge that `assemble` gave it
    values = result._fields() | _transverse(ready, measured)
    values |= _geometry(ready, settings, result)
    values |= {
        "time": format_time(ready.time),
        "instrument": name,
        "frame": ready.frame,
        "sensor_turn": task.correction.turn if task.correction else None,
        "predicted": task.pick.time is None,
        "window_before": round(pick - float(result.window_start), 9),
        "window_after": round(float(result.window_end) - pick, 9),
        "pick_shift": ready.pick - ready.record.pick if settings.refine_pick else None,
    }
    values |= zip(("band_low_hz", "band_high_hz"), measured.band or (), strict=False)
    values |= zip(("layer_fast", "layer_delay"), ready.layer or (), strict=False)
    if values["in_shear_window"] is not None:
        values["accepted"] = values["accepted"] and values["in_shear_window"]
    values |= _judged(values)
    values |= _interference(ready, settings, values | {"phase": task.pick.phase})
    if (
        values["in_shear_window"]
        and ready.frame != "ray"
        and _SLANT < ready.path.incidence < 180 - _SLANT
    ):
        values.setdefault("note", "the ray is far from the vertical: --frame ray suits it better")
    if ready.doubts:
        values["note"] = "; ".join(filter(None, [values.get("note"), *ready.doubts]))
    if ready.frame == "ray":
        _to_azimuths(values, ready.axes)
    elif ready.frame == "sensor":
        values = values | dict.fromkeys(_DIRECTIONS) | {"sensor_fast": values["fast"]}
    if figure:
        from .. import plot

        grade = task.grade or values["grade"]
        reason = (
            f"\n{values['note']:.110}"
            if grade == values["grade"] == "D" and "note" in values
            else ""
        )
        is_core = is_from_core(task.pick.phase)
        names = {"horizontal": ("north", "east"), "ray": ("tilted north", "tilted east")}
        drawn = plot.measurement(
            result,
            measured.motion[0],
            measured.motion[1],
            ready.record.rate,
            title=f"{task.pick.event}, {name}, {task.pick.phase}: grade {grade}{reason}",
            components=names.get(ready.frame, (ready.record.codes[0], ready.record.codes[1])),
            pick=ready.pick,
            radial=ready.polarization if is_core and not math.isnan(ready.polarization) else None,
            arrivals={
                f"{name} (faded out)" if time == ready.faded else name: time
                for name, time in ready.path.neighbours
            },
        )
        save_figure(figure, drawn)
    row = {_COLUMN_OF[key]: value for key, value in values.items() if key in _COLUMN_OF}
    # These are for the station's fit, and are in no table.
    row |= {name: values.get(name) for name in ("screened", "next_phase_s")}
    return row | {"doubts": ready.doubts or None}


def measure_row(task: Task, settings: Settings, reader: Reader, figure: Path | None) -> Row:
    """The row's filled cells, as plain Python values."""
    pick = task.pick
    row: Row = {
        "event": pick.event,
        "station": pick.station,
        "phase": pick.phase,
        "reviewed": False,
    }
    try:
        row |= _measured(task, settings.of(task), reader, figure)
    except Unmeasurable as failure:
        row["time"] = None if pick.time is None else format_time(pick.time)
        row |= {"status": failure.status, "note": failure.note}
    # NumPy's floats and strings are Python's too, and its flags are not.
    return {
        name: bool(value) if type(value) is np.bool else value
        for name, value in row.items()
        if value is not None and value == value
    }
