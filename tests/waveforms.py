"""Synthetic split waves, made without the package."""

import numpy as np
import obspy

START = obspy.UTCDateTime(2024, 3, 1, 12)
RATE = 200.0
FIXED = {"band": (2, 30), "window": (0.15, 0.25), "max_delay": 0.06}
FIXED_FLAGS = "--band 2 30 --window 0.15 0.25 --max-delay 0.06 --no-figures"


def axial(angle):
    return (np.asarray(angle) + 90) % 180 - 90


def pulse(times, frequency):
    x = (np.pi * frequency * times) ** 2
    return (1 - 2 * x) * np.exp(-x)


def split_pulse(times, fast, delay, polarization, frequency=10):
    """North and east, shaped (2, ..., samples)."""
    fast, delay, polarization = (
        np.asarray(x, float)[..., None] for x in (fast, delay, polarization)
    )
    f, p = np.radians(fast), np.radians(polarization - fast)
    early, late = np.cos(p) * pulse(times, frequency), np.sin(p) * pulse(times - delay, frequency)
    return np.array([early * np.cos(f) - late * np.sin(f), early * np.sin(f) + late * np.cos(f)])


def shaped_noise(rng, shape, rate, frequency, level):
    """White noise convolved with the pulse."""
    kernel = pulse((np.arange(shape[-1]) - shape[-1] // 2) / rate, frequency)
    spectrum = np.fft.rfft(rng.standard_normal(shape)) * np.fft.rfft(kernel)
    return level * np.fft.irfft(spectrum, shape[-1]) / np.linalg.norm(kernel)


def record(fast=30, delay=0.0225, polarization=75, noise=0.01, seed=0, seconds=10, late=0.0):
    """A pulse in the middle. With `late`, the samples are taken that much later."""
    times = np.arange(round(seconds * RATE)) / RATE - seconds / 2 + late
    clean = split_pulse(times, fast, delay, polarization)
    return clean + shaped_noise(np.random.default_rng(seed), clean.shape, RATE, 10, noise)


def stream(channels, station="STA", start=START, rate=RATE, **header):
    header = {
        "network": "XX",
        "station": station,
        "starttime": start,
        "sampling_rate": rate,
        **header,
    }
    return obspy.Stream(
        [obspy.Trace(np.array(x), header | {"channel": c}) for c, x in channels.items()]
    )


def plain_stream(station="STA", start=START, **options):
    north, east = record(**options)
    vertical = shaped_noise(np.random.default_rng(9), north.shape, RATE, 10, 0.01)
    return stream({"HHN": north, "HHE": east, "HHZ": vertical}, station, start)


def pick(station="STA", time=START + 5, event="one", phase="S", **more):
    return {"event": event, "station": station, "phase": phase, "time": str(time), **more}


def write_catalog(folder, events, first=0):
    """A file for each event, with two stations. Adds to picks.csv."""
    (folder / "data").mkdir(exist_ok=True)
    with (folder / "picks.csv").open("a") as picks:
        picks.write("event,station,phase,time\n" * (first == 0))
        for event in range(first, first + events):
            start = START + 100 * event
            both = plain_stream("A", start, seed=event) + plain_stream(
                "B", start, fast=-60, seed=event, polarization=-20
            )
            both.write(str(folder / "data" / f"{event}.mseed"), format="MSEED")
            picks.writelines(f"{event:04},{station},S,{start + 5}\n" for station in "AB")
    return folder / "data", folder / "picks.csv"
