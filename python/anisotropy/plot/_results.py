"""The methods' results as the tables that the figures draw. Anything else passes through."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import alford, borehole, cracks, fabric, rays, reflection, splitting
from .._arguments import Array, broadcast, per_item
from .._errors import InputError
from .._result import Result
from ..borehole._sonic import log_columns
from ..fabric._tensor import fabric_columns
from ..reflection._coefficients import coefficient_columns, response_columns
from ._canvas import rows_of

if TYPE_CHECKING:
    import pandas as pd

# Metres either side of a fault in which its zone is looked for.
_REACH = 2000
_PLACE = "north, east, depth"


def _frame(columns: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame({name: np.ravel(each) for name, each in columns.items()})


def _beside(result: Result, name: str, value: Any) -> Array:
    if value is None:
        raise InputError(f"a {type(result).__name__} does not hold its {name}: give that too")
    return per_item(name, value, result._batch())


def directions(given: Any) -> Any:
    """One station of every measurement. Those with no grade count as A, unless they are nulls."""
    kinds = splitting.Measurement, splitting.TransverseMeasurement, alford.Rotation
    if not isinstance(given, (*kinds, alford.TwoComponents)):
        return given
    table = given.to_frame().assign(station="All")
    if "grade" not in table:
        table["grade"] = np.where(table.get("null", False), "N", "A")
    return table[table["status"] == "ok"]


def fabrics(given: Any, pressure: Any) -> Any:
    if not isinstance(given, fabric.Fabric):
        return given
    table = _frame(fabric_columns(given)).assign(specimen="")
    return table.assign(pressure_pa=_beside(given, "pressure", pressure))


def densities(given: Any, pressure: Any) -> Any:
    if not isinstance(given, cracks.CrackDensities):
        return given
    other = dict.fromkeys(["analytic_random", "analytic_aligned", "analytic_ratio"], np.nan)
    pressures = _beside(given, "pressure", pressure)
    return given.to_frame().assign(specimen="", pressure_pa=pressures, **other)


def sonic(given: Any, depth: Any) -> Any:
    if not isinstance(given, borehole.SonicLog):
        return given
    table = log_columns(given)
    depths = np.arange(len(table)) if depth is None else _beside(given, "depth", depth)
    return table.assign(depth_m=depths, fast_deg=table["angle_deg"])


def verdicts(given: Any, stress: Any) -> tuple[Any, Any]:
    if not isinstance(given, borehole.Verdicts):
        return given, stress
    whole = {
        "span": "all",
        "vertical_top_m": np.min(given.top, initial=np.inf),
        "vertical_bottom_m": np.max(given.bottom, initial=-np.inf),
        "stress_azimuth_deg": given.stress_azimuth,
        "stress_error_deg": given.stress_error,
    }
    return given.to_frame(), _frame(whole) if stress is None else stress


def line(rotation: Any, delays: Any) -> tuple[Any, Any]:
    if isinstance(rotation, alford.Rotation):
        names = {"fast_deg": "angle_deg", "fast_error_deg": "angle_error_deg"}
        rotation = rotation.to_frame().rename(columns=names)
        rotation["trace"] = np.arange(len(rotation)) + 1
    if isinstance(delays, reflection.Delays):
        numbers = np.arange(delays.delay.size) // delays.delay.shape[-1] + 1
        delays = delays.to_frame().assign(trace=numbers)
    if delays is None:
        delays = _frame({n: [] for n in ("trace", "interval_start_s", "time_s", "interval_gamma")})
    return rotation, delays


def coefficients(given: Any) -> Any:
    if not isinstance(given, reflection.Coefficients):
        return given
    return _frame(coefficient_columns(given))


def response(given: Any, incidence: Any, azimuth: Any) -> Any:
    if not isinstance(given, np.ndarray):
        return given
    if incidence is None or azimuth is None:
        raise InputError("an array of responses needs its incidence and azimuth too")
    angle, bearing = broadcast(incidence=incidence, azimuth=azimuth)
    if given.shape != (*angle.shape, 2, 2):
        raise InputError(f"the response must have shape {(*angle.shape, 2, 2)}, not {given.shape}")
    grid = {"incidence_deg": angle, "azimuth_deg": bearing, "pp_real": np.nan * angle}
    return _frame(grid | response_columns(given))


def moveout(given: Any, azimuth: Any, vertical: Any) -> Any:
    if not isinstance(given, np.ndarray):
        return given
    if azimuth is None or vertical is None:
        raise InputError(
            "an array of moveout velocities needs its azimuth and vertical velocity too"
        )
    columns = broadcast(moveout=given, azimuth=azimuth, vertical=vertical)
    table = _frame(dict(zip(["moveout_m_s", "azimuth_deg", "vertical_m_s"], columns, strict=True)))
    return table.assign(rock="", wave="moveout", weak_m_s=np.nan)


def times(given: Any, sources: Any, receivers: Any, wave: str) -> Any:
    if not isinstance(given, rays.TravelTimes | rays.FirstArrivals):
        return given
    if sources is None or receivers is None:
        raise InputError("a TravelTimes does not hold its sources and receivers: give those too")
    start = rows_of("sources", sources, _PLACE)
    end = rows_of("receivers", receivers, _PLACE)
    first = given.time if np.ndim(given.time) == np.ndim(given.status) else given.time[..., 0]
    if np.size(first) != len(start) * len(end):
        raise InputError("the times must be from every one of sources to every one of receivers")
    source, receiver = np.indices((len(start), len(end)))
    columns = {"source": source + 1, "receiver": receiver + 1, "time_s": first}
    for axis, name in enumerate(("north", "east")):
        columns |= {
            f"source_{name}_m": start[source, axis],
            f"receiver_{name}_m": end[receiver, axis],
        }
    return _frame(columns).assign(branch=1, wave=wave)


def profiles(given: Any) -> Any:
    if not isinstance(given, rays.Inversion):
        return given
    wide = given.profiles(np.linspace(-_REACH, _REACH, 2001))
    change = (wide["crack_density"] - wide["crack_density"].iloc[0]).abs()
    reach = wide["distance_m"][change > 0.01 * change.max()].abs().max()
    return wide if np.isnan(reach) else given.profiles(1.5 * reach * np.linspace(-1, 1, 301))
