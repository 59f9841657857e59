"""One shot's section as body waves plus tube waves, fitted together at each frequency.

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
    near = np.exp(-0.5 * ((np.arange(len(depths))[:, None] - np.arange(len(depths))) / 4) ** 2)
    design = ((depths - depths[:, None]) / np.ptp(depths))[..., None] ** np.arange(3)
    trust = np.ones(len(depths))
    for _ in range(3):
        root = np.sqrt(near * trust)
        smooth = np.einsum("nj,nj->n", np.linalg.pinv(design * root[..., None])[:, 0], root * times)
        trust = 1 / (1 + ((times - smooth) / (3 * np.median(np.abs(times - smooth)) + 1e-12)) ** 2)
    return smooth


class Wavefield:
    def __init__(
        self, section: Section, paths: Array, speeds: tuple[float, float], fan_velocity: float
    ) -> None:
        """`paths` are the straight distances to the levels, and `speeds` the host's P and S."""
        self.section, self.paths, self.speeds, self.fan_velocity = (
            section,
            paths,
            speeds,
            fan_velocity,
        )
        rate, (low, high) = section.sampling_rate, section.band
        self.depths, self.size = section.depths, 2 * (section.traces.shape[1] * 5 // 8)
        frequencies = np.fft.rfftfreq(self.size, 1 / rate)
        self._kept = np.flatnonzero((frequencies > 0.6 * low) & (frequencies < 1.35 * high))
        self.omega = 2 * np.pi * frequencies[self._kept]
        self.data = self.spectra(section.traces)
        self.period = float(
            dominant_period(section.traces / section.traces.std(axis=1)[:, None], rate)
        )
        self.groups = [g for g in np.array_split(np.arange(len(self.omega)), _BANDS) if len(g)]
        body, tube = section.fan(fan_velocity)
        level = tube.std(axis=1)
        self.weights = np.median(level) / np.maximum(level, 0.3 * np.median(level))
        self._whiteners = []
        for group in self.groups:
            kernel = np.sinc(
                self.omega[group[-1]]
                * (self.depths[:, None] - self.depths)
                / (np.pi * fan_velocity)
            )
            values, vectors = np.linalg.eigh(kernel * np.outer(self.weights, self.weights))
            self._whiteners.append(
                (vectors / np.sqrt(1 + _BODY_POWER * values.clip(0))).T * self.weights
            )
        self.whitened = self.whiten(self.data[..., None])
        self.pick(body)

    def spectra(self, traces: Array) -> Array:
        """(frequencies, levels)."""
        return np.fft.rfft(traces, self.size)[:, self._kept].T

    def series(self, spectra: Array) -> Array:
        """The reverse of `spectra`."""
        whole = np.zeros((*spectra.shape[1:], self.size // 2 + 1), complex)
        whole[..., self._kept] = np.moveaxis(spectra, 0, -1)
        return np.fft.irfft(whole, self.size)[..., : self.section.traces.shape[1]]

    def whiten(self, columns: Array, back: bool = False) -> Array:
        """Applies the weighting, or its transpose, to (frequencies, levels, columns)."""
        # As pairs of reals, so that the real matrix is not turned complex.
        parts = np.ascontiguousarray(columns).view(float)
        pairs = zip(self._whiteners, self.groups, strict=True)
        return np.concatenate(
            [(each.T if back else each) @ parts[group] for each, group in pairs]
        ).view(complex)

    def pattern_power(self, depths: Array, velocity: float) -> Array:
        """The weighted power of a unit tube wave from each depth, over the band."""
        pairs = zip(self._whiteners, self.groups, strict=True)
        delays = np.abs(self.depths[:, None] - depths) / velocity
        return np.mean(
            [
                (np.abs(each @ np.exp(-1j * self.omega[g].mean() * delays)) ** 2).sum(axis=0)
                for each, g in pairs
            ],
            axis=0,
        )

    def fit(self, depths: list[float], velocity: float) -> tuple[Array, Array, Array]:
        """Each source's spectrum, the spectra of all tube waves, and the weighted residual.

        Each source has a second term that grows with distance, for attenuation and an error in the
        velocity. Two more terms take tube waves that come from beyond the array.
        """
        apart = np.abs(self.depths[:, None] - depths)
        travel = np.column_stack([apart, self.depths, -self.depths]) / velocity
        waves = np.exp(-1j * self.omega[:, None, None] * travel)
        patterns = np.concatenate(
            [waves, waves[..., : len(depths)] * apart / np.ptp(self.depths)], axis=2
        )
        design = self.whiten(patterns)
        adjoint = design.conj().swapaxes(1, 2)
        # Slight damping keeps aliased patterns, which look like body waves, from blowing up.
        normal = adjoint @ design + 1e-4 * np.sum(self.weights**2) * np.eye(patterns.shape[2])
        amounts = np.linalg.solve(normal, adjoint @ self.whitened)
        return (
            amounts[:, : len(depths), 0],
            (patterns @ amounts)[..., 0],
            self.whitened - design @ amounts,
        )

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
