import numpy as np
import obspy
import pytest

from anisotropy import traces
from waveforms import pulse


def test_bandpass_equals_obspy():
    trace = obspy.read()[0]
    ours = traces.bandpass(trace.data, 100, (2, 15))
    trace.filter("bandpass", freqmin=2, freqmax=15, corners=4, zerophase=True)
    np.testing.assert_allclose(ours, trace.data, atol=1e-8)
    with pytest.raises(ValueError, match="under 50 Hz"):
        traces.bandpass(trace.data, 100, (2, 50))


def test_a_shift_keeps_an_offset_and_does_not_wrap():
    times, delays = np.arange(200) / 200, np.array([-0.0123, 0.3, 0.9])
    moved = traces.shift(1e3 + pulse(times - 0.5, 10), 200, delays)
    np.testing.assert_allclose(moved, 1e3 + pulse(times - 0.5 - delays[:, None], 10), atol=1e-9)


def test_dominant_period():
    assert traces.dominant_period(np.sin(np.arange(400) * np.pi / 10), 100) == pytest.approx(
        0.2, 0.01
    )
