"""What a trace's headers say of its rate, sensor and picks, and what ObsPy has done to it."""

import math
import re
from typing import Any

_SAC_NUMBERS = "cmpaz cmpinc stla stlo stel stdp evla evlo evdp baz"
SAC_MARKERS = ["a", *(f"t{i}" for i in range(10))]
_FLOAT32 = 1.2e-7  # the relative precision of a SAC header
_LEVELLING = re.compile(r": (remove_sensitivity|remove_response|simulate)\(")
# Data centres put counts per m/s in SAC's `scale`, which ObsPy takes for the inverse.
_LEAST_SENSITIVITY = 1e4
_FROM_BACK_AZIMUTH = {"R": 180, "T": 270}


def exact_rate(stats: Any) -> float:
    """ObsPy rounds SAC's interval to whole microseconds, which at 3 kHz is 0.1% off."""
    rate = stats.sampling_rate
    if "sac" not in stats or not (interval := float(stats.sac.get("delta", 0))) > 0:
        return rate
    was_rounded = abs(round(interval, 6) * rate - 1) < 1e-6
    if not was_rounded or abs(interval * rate - 1) < 1e-6:
        return rate
    # The shortest rate that the header's float32 stands for is the one that was meant.
    rates = (float(f"{1 / interval:.{digits}g}") for digits in range(1, 18))
    return next(each for each in rates if abs(each * interval - 1) < _FLOAT32)


def _sac_header(stats: Any) -> dict[str, Any]:
    from obspy.io.sac.util import SacHeaderTimeError, get_sac_reftime

    sac = stats.sac
    header: dict[str, Any] = {
        name: float(sac[name]) for name in _SAC_NUMBERS.split() if name in sac
    }
    header = {name: value for name, value in header.items() if math.isfinite(value)}
    if sac.get("kcmpnm", stats.channel).strip()[-1:] not in ("", stats.channel[-1:]):
        # ObsPy renames the components that it rotates, and leaves their old directions.
        header.pop("cmpaz", None)
        header.pop("cmpinc", None)
    try:
        zero = get_sac_reftime(sac).ns
    except SacHeaderTimeError:
        zero = stats.starttime.ns - round(1e9 * float(sac.get("b", 0)))
    # The shortest decimal that the header's float32 stands for is the time that was meant.
    times = {
        name: zero + 1000 * round(1e6 * float(str(sac[name])))
        for name in ["o", *SAC_MARKERS]
        if name in sac and abs(sac[name]) < 1e9
    }
    if "o" in times:
        header["origin"] = times.pop("o")
    header["picks"] = [
        [name, sac.get("k" + name, "").strip(), time] for name, time in times.items()
    ]
    header["event"] = sac.get("kevnm", "").strip()
    return header


def trace_header(stats: Any) -> dict[str, Any]:
    """Empty for a plain trace. `gain` is counts per unit of motion, and `levelled` says that it
    has been taken out. `rotated` says that the directions in a station file no longer hold."""
    header = _sac_header(stats) if "sac" in stats else {}
    steps = " ".join(stats.get("processing", ()))
    calib = float(stats.calib)
    if _LEVELLING.search(steps):
        header["levelled"] = True
    elif calib != 1 and calib != 0 and math.isfinite(calib):
        is_sensitivity = "sac" in stats and abs(calib) >= _LEAST_SENSITIVITY
        header["gain"] = calib if is_sensitivity else 1 / calib
    if re.search(r"rotate\(.*->ZNE|_rotate_to_zne\(", steps):
        header["rotated"] = True
    letter = stats.channel[-1:]
    if letter in _FROM_BACK_AZIMUTH and "cmpaz" not in header and "back_azimuth" in stats:
        header["cmpaz"] = (float(stats.back_azimuth) + _FROM_BACK_AZIMUTH[letter]) % 360
    return header
