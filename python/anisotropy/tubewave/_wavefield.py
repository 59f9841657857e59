"""One shot's section as spectra, with its P and S times and the weighting of its fit.

Body waves are anything that crosses the array faster than the fan's velocity. They are not cut out
but weighted down, in the data and in the tube waves' patterns alike, so that nothing leaks.
"""

import numpy as np

from .._arguments import Array
from .._errors import InputError
from ..traces import dominant_period
from ..traces._fan import envelope
from ._sections import Section

_BANDS = 12  # groups of frequencies that share one weighting
_BODY_POWER = 3e3  # of the body waves over the noise, as the weighting assumes


def _track(panel: Array, reach: Array) -> Array:
    """The path down the levels with the greatest sum, moving at most `reach` samples at each."""
    from scipy.ndimage import maximum_filter1d

    totals = [panel[0]]
    for row, step in zip(panel[1:], reach, strict=True):
        totals.append(row + maximum_filter1d(totals[-1], 2 * step + 1))
    path = [int(totals[-1].argmax())]
    for total, step in zip(totals[-2::-1], reach[::-1], strict=True):
        low = max(path[-1] - step, 0)
        path.append(low + int(total[low : path[-1] + step + 1].argmax()))
    return np.array(path[::-1])


def _smoothed(depths: Array, times: Array) -> Array:
    """Local parabolas that pass over stray picks."""
    count = len(depths)
    # Close levels are smoothed over as much of the hole as usual ones.
    width = max(4, count / 25)
    steps = np.unique(np.round(width * np.linspace(-4, 4, 33))).astype(int)
    rows = np.arange(count)[:, None] + steps
    near = np.exp(-0.5 * (steps / width) ** 2) * ((rows >= 0) & (rows < count))
    rows = rows.clip(0, count - 1)
    design = ((depths[rows] - depths[:, None]) / np.ptp(depths))[..., None] ** np.arange(3)
    trust = np.ones(count)
    for _ in range(3):
        root = np.sqrt(near * trust[rows])
        smooth = np.einsum(
            "nj,nj->n", np.linalg.pinv(design * root[..., None])[:, 0], root * times[rows]
        )
        trust = 1 / (1 + ((times - smooth) / (3 * np.median(np.abs(times - smooth)) + 1e-12)) ** 2)
    return smooth


def _body_rows(depths: Array, weights: Array, wavenumber: float) -> Array:
    """B, such that |r|² - |B r|² weights down the part of r under this wavenumber.

    The rows number about the wavelengths in the array, however many levels it has.
    """
    half = np.ptp(depths) / 2
    nodes, shares = np.polynomial.legendre.leggauss(int(0.6 * wavenumber * half) + 10)
    phases = np.outer(depths - depths[0] - half, wavenumber * (nodes + 1) / 2)
    root = np.hstack([np.cos(phases), np.sin(phases)]) * np.sqrt(np.tile(shares, 2) / 2)
    vectors, sizes, _ = np.linalg.svd(root * weights[:, None], full_matrices=False)
    power = _BODY_POWER * sizes**2
    return np.ascontiguousarray((vectors * np.sqrt(power / (1 + power))).T[power > 1e-3])


class Wavefield:
    def __init__(
        self, section: Section, paths: Array, speeds: tuple[float, float], fan_velocity: float
    ) -> None:
        """`paths` are the straight distances to the levels, and `speeds` the host's P and S."""
        self.section = section
        self.paths = paths
        self.speeds = speeds
        self.fan_velocity = fan_velocity
        rate, (low, high) = section.sampling_rate, section.band
        self.depths, self.size = section.depths, 2 * (section.traces.shape[1] * 5 // 8)
        frequencies = np.fft.rfftfreq(self.size, 1 / rate)
        self._kept = np.flatnonzero((frequencies > 0.6 * low) & (frequencies < 1.35 * high))
        self.omega = 2 * np.pi * frequencies[self._kept]
        self.data = self.spectra(section.traces)
        self.period = float(
            dominant_period(section.traces / section.traces.std(axis=1)[:, None], rate)
        )
        self._groups = [g for g in np.array_split(np.arange(len(self.omega)), _BANDS) if len(g)]
        body, tube = section.fan(fan_velocity)
        level = tube.std(axis=1)
        self.weights = np.median(level) / np.maximum(level, 0.3 * np.median(level))
        self.bodies = [
            _body_rows(self.depths, self.weights, self.omega[group[-1]] / fan_velocity)
            for group in self._groups
        ]
        self.body_of = np.repeat(np.arange(len(self._groups)), list(map(len, self._groups)))
        # How many levels' worth of noise the weighting leaves at each frequency.
        self.freedom = np.array([len(level) - np.sum(b**2) for b in self.bodies])[self.body_of]
        self.pick(body)

    def spectra(self, traces: Array) -> Array:
        """(frequencies, levels)."""
        return np.fft.rfft(traces, self.size)[:, self._kept].T

    def series(self, spectra: Array) -> Array:
        """The reverse of `spectra`."""
        whole = np.zeros((*spectra.shape[1:], self.size // 2 + 1), complex)
        whole[..., self._kept] = np.moveaxis(spectra, 0, -1)
        return np.fft.irfft(whole, self.size)[..., : self.section.traces.shape[1]]

    def slow(self, spectra: Array) -> Array:
        """Spectra with the body waves weighted down, as the fit's inner product has them."""
        weighted = spectra * self.weights
        for body, group in zip(self.bodies, self._groups, strict=True):
            own = weighted[group]
            parts = np.vstack([own.real, own.imag]) @ body.T @ body
            weighted[group] -= parts[: len(own)] + 1j * parts[len(own) :]
        return weighted * self.weights

    def pattern_power(self, depths: Array, velocity: float) -> Array:
        """The weighted power of a unit tube wave from each depth, over the band."""
        delays = np.abs(self.depths[:, None] - depths) / velocity
        total = 0.0
        for body, group in zip(self.bodies, self._groups, strict=True):
            phases = self.omega[group].mean() * delays
            rows = body * self.weights
            total += ((rows @ np.cos(phases)) ** 2 + (rows @ np.sin(phases)) ** 2).sum(axis=0)
        return np.maximum(self.weights @ self.weights - total / len(self.bodies), 1e-9)

    def pick(self, body: Array) -> None:
        """Follows P's strongest swing down the hole, and finds S as a scaled copy of it."""
        times, rate = self.section.times, self.section.sampling_rate
        (vp, vs), period = self.speeds, self.period
        guess = self.paths[:, None] / vp
        gate = (times > 0.6 * guess - period) & (times < guess * (1 + vp / vs) / 2 + period)
        size = envelope(body) * gate
        if not size.max(axis=1).all():
            raise InputError(
                "the record does not hold the P wave at every level: check the host, the "
                "shots' offsets and the depths"
            )
        # Once a strong arrival has passed, later ones count for less.
        early = size / np.maximum.accumulate(size, axis=1).clip(1e-300)
        panel = body * gate * early / size.max(axis=1, keepdims=True)
        panel /= 1 + 2 * np.maximum.accumulate(
            np.roll(size, round(period * rate), 1), axis=1
        ) / size.max(axis=1, keepdims=True)
        reach = np.ceil(np.diff(self.depths) / self.fan_velocity * rate).astype(int)
        rows = np.arange(len(body))
        path, _ = max(
            ((p := _track(s * panel, reach), s * panel[rows, p].sum()) for s in (1, -1)),
            key=lambda each: each[1],
        )
        self.p_times = _smoothed(self.depths, times[path])
        # The wavelet's own delay is in both times, so that it is their difference that scales.
        gap = self.paths * (1 / vs - 1 / vp)
        trials = self.p_times + np.linspace(0.7, 1.4, 281)[:, None] * gap
        even = body / body.std(axis=1, keepdims=True)
        lags = np.linspace(-0.5, 0.5, 9)[:, None, None] * period
        stacks = sum(np.interp(trials[:, i] + lags[..., 0], times, even[i], 0, 0) for i in rows)
        self.s_times = trials[np.argmax(np.square(stacks).sum(axis=0))]

    def arrivals(self, depths: Array | float) -> Array:
        """(2, ...): the times of P and of S."""
        return np.array(
            [np.interp(depths, self.depths, times) for times in (self.p_times, self.s_times)]
        )

    def windows(self, spectra: Array, centres: Array, half: float) -> Array:
        """Each column of `spectra`, for `half` seconds either side of its own centre."""
        reach = round(half * self.section.sampling_rate)
        lags = np.arange(-reach, reach + 1) / self.section.sampling_rate
        moved = spectra * np.exp(1j * self.omega[:, None] * (centres - self.section.start))
        return 2 / self.size * (moved.T @ np.exp(1j * self.omega[:, None] * lags)).real
