from ._fan import velocity_fan
from ._filters import bandpass, shift
from ._pulses import dominant_period, ricker

__all__ = ["bandpass", "dominant_period", "ricker", "shift", "velocity_fan"]
