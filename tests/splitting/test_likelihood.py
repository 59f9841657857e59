"""The likelihood's kernels against a slow version, which takes each hypothesis sample by sample."""

import numpy as np
import pytest
from scipy import linalg, signal
from scipy.special import gammaln

import anisotropy as an
import earthquakes
from anisotropy.splitting import _auto
from chance import generator

STEPS, LEAD, SIZE = 48, 144, 624
DELAYS = np.r_[0:12, 12:36:2, 36:292:4]


def causal(motion, low, high):
    """Corners are in cycles a sample."""
    designs = [signal.butter(4, 2 * f, k, output="sos") for f, k in ((low, "high"), (high, "low"))]
    return signal.sosfilt(np.vstack(designs), motion - motion[:, :1])


def sampled(motion, times):
    inside = (times >= 0) & (times < motion.shape[1] - 1)
    apart = times[:, None] - np.arange(motion.shape[1])
    return inside * (motion @ (np.sinc(apart) * np.sinc(apart / 8) * (abs(apart) < 8)).T)


def lagged(part, lags):
    count = part.shape[1]
    return np.array([np.sum(part[:, : count - k] * part[:, k:]) for k in lags])


def tapered_autocorrelation(part):
    count = part.shape[1]
    x = np.minimum(np.minimum(np.arange(count), np.arange(count)[::-1]) + 0.5, 6) / 6
    return lagged(part * x**2 * (3 - 2 * x), range(9)) / count


def stretch_of(motion, pick, period, low, high):
    """The whitened samples from three periods before the pick, and the values in a period."""
    motion = causal(motion, low, high)
    pick += 0.21 * np.pi / np.tan(np.pi * high)
    coarse = sampled(motion, pick + np.arange(-192, 120) * period / 12)
    wave, noise = tapered_autocorrelation(coarse[:, 180:]), tapered_autocorrelation(coarse[:, :180])
    both = wave + 12 * noise
    both[0] += max(wave[0] - noise[0], 0.02 * wave[0])
    taps = np.zeros(33)
    taps[::4] = [1, *-linalg.solve_toeplitz(both[:-1], both[1:])]
    fine = sampled(motion, pick + np.arange(-LEAD - 32, SIZE - LEAD) * period / STEPS)
    stretch = signal.lfilter(taps, 1, fine)[:, 32:]
    stretch /= np.sqrt(np.mean(stretch[:, LEAD : LEAD + 3 * STEPS] ** 2))
    products = lagged(stretch, range(0, STEPS + 1, 4))
    count = 12 / (2 * np.sum((products / products[0]) ** 2) - 1)
    return stretch, min(8.5 * (count / 4) ** 0.2, 6 * (high - low) * period)


def coda_variance(stretch):
    power = [np.mean(stretch[:, max(t - 6, 0) : t + 18] ** 2) for t in range(0, SIZE, 12)]
    cells = [
        min(
            1.2 * sorted(wide := power[max(i - 9, 0) : i + 10])[len(wide) // 2],
            0.8 * np.mean(power[max(i - 2, 0) : i + 3]),
        )
        for i in range(len(power))
    ]
    return np.repeat(cells, 12) + 0.005


def free_variance(energy, values, prior_values, level):
    """The log likelihood of values whose variance has an inverse-gamma prior."""
    half, prior = (values + prior_values) / 2, prior_values * level / 2
    return gammaln(half) - half * np.log(energy / 2 + prior) + prior_values / 2 * np.log(prior)


def slow_posterior(stretch, freedom, polarization):
    """Sums over a grid of polarisations, where the kernel has a closed form."""
    share = freedom / STEPS
    turn = np.radians(np.linspace(-90, 90, 64, endpoint=False))[:, None]
    fast = np.cos(turn) * stretch[0] + np.sin(turn) * stretch[1]
    slow = np.cos(turn) * stretch[1] - np.sin(turn) * stretch[0]
    angle = np.radians(np.arange(0, 180, 1.5))
    cos, sin = np.cos(angle), np.sin(angle)
    known = 1.0
    if polarization is not None:
        curve = np.exp(33 * np.cos(2 * (turn + angle - np.radians(polarization))))
        known = 0.98 * curve / curve.mean(axis=1, keepdims=True) + 0.02
    variance = coda_variance(stretch)
    fast_coda, slow_coda = (-share / 2 * (np.log(variance) + x**2 / variance) for x in (fast, slow))
    prior = np.gradient(DELAYS) * (1 + (DELAYS / STEPS) ** 2) ** -1.25
    prior[0] = prior[1:].sum() / 9
    scores = np.full((len(DELAYS), 64), -np.inf)
    early = np.mean(stretch[:, : 2 * STEPS] ** 2)
    blurred = early**2 / (early**2 + 0.1**2)

    def until(edge):
        """How much of each sample lies before a spread edge."""
        sharp = np.arange(SIZE) < edge + np.arange(-18, 19, 6)[:, None]
        return blurred * sharp.mean(axis=0) + (1 - blurred) * sharp[3]

    for start in range(LEAD - 72, LEAD + 49, 12):
        noise, values = np.mean(stretch**2, axis=0) @ until(start) / start, 2 * share * start
        before = -values / 2 * (np.log(noise + 0.003) + noise / (noise + 0.003))
        before -= np.log(values) / 2
        before -= 2.5 * np.log1p((((start - LEAD) / STEPS + 0.1) / 0.3) ** 2 / 4)
        for length in 24, 36, 54, 78, 114:
            end = start + length
            inside = np.flatnonzero(window := until(end) - until(start))
            for row, k in enumerate(DELAYS):
                x, y = fast[:, inside], slow[:, inside + k]
                xx, xy, yy = (p @ window[inside, None] for p in (x * x, x * y, y * y))
                major = xx * cos**2 + 2 * xy * cos * sin + yy * sin**2
                waiting = slow**2 @ (until(start + k) - until(start))[:, None]
                quiet = xx + yy - major + 1.4 * waiting + 0.005 * (length + k)
                quiet += 0.05 * variance[LEAD + 72] * length * min((k / 72) ** 2, 1)
                fit = free_variance(share * major, share * length, 1, 4)
                fit += free_variance(share * quiet, share * (length + k), 2, 0.02 + 1.3 * noise)
                top = fit.max(axis=1)
                score = top + np.log(np.mean(np.exp(fit - top[:, None]) * known, axis=1))
                score += fast_coda @ (1 - until(end)) + slow_coda @ (1 - until(end + k))
                score += before + share * k / 2 * np.log(1.4) + np.log(prior[row])
                score -= np.log(length / STEPS / 1.2) ** 2 / 2
                scores[row] = np.logaddexp(scores[row], score)
    weights = np.exp(scores - scores.max())
    return weights / weights.sum()


@pytest.mark.parametrize(("seed", "told"), [(1, False), (4, False), (5, True)])
def test_the_posterior_equals_a_slow_version(seed, told):
    motion, truth = earthquakes.records(generator(seed), 1, earthquakes.HARD_ROCK)
    motion, rate, pick = motion[:, 0], earthquakes.RATE, truth.pick[0]
    polarization = truth.polarization[0] if told else None
    found = an.splitting.measure_auto(*motion, rate, pick=pick, polarization=polarization)
    band = found.band_low / rate, found.band_high / rate
    expected = slow_posterior(
        *stretch_of(motion, pick * rate, found.period * rate, *band), polarization
    )
    delays, _, shares = _auto.posterior(found, *motion)
    np.testing.assert_allclose(delays, DELAYS * found.period / STEPS)
    # The kernel's closed form for the polarisation is approximate.
    assert np.abs(shares - expected).sum() / 2 < 0.06


def test_the_filter_equals_scipys():
    motion = generator(0).normal(5e6, 1, (2, 900))
    found = an.splitting.measure_auto(*motion, 100, pick=5, band=(2, 11))
    np.testing.assert_allclose(
        _auto.filtered(found, *motion), causal(motion, 0.02, 0.11), atol=1e-8
    )
