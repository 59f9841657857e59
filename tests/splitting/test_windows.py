import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform

import anisotropy as an
from waveforms import RATE, axial, record

STARTS, ENDS = [4.85, 4.7, 4.8, 4.8], [5.2, 5.4, 5.3]


def windows(pair, starts=STARTS, ends=ENDS, **options):
    return an.splitting.measure_windows(
        *pair, RATE, starts=starts, ends=ends, max_delay=0.06, **options
    )


def test_each_trial_and_the_result_equal_a_single_window():
    pair = record(noise=0.03) + 1e6
    found = windows(pair)
    for i, j in np.ndindex(4, 3):
        one = an.splitting.measure(*pair, RATE, window=(STARTS[i], ENDS[j]), max_delay=0.06)
        assert found.trials.fast[i, j] == pytest.approx(one.fast, abs=1e-6)
        assert found.trials.delay[i, j] == pytest.approx(one.delay, abs=1e-9)
    one = an.splitting.measure(
        *pair, RATE, window=(found.window_start, found.window_end), max_delay=0.06
    )
    assert (found.fast, found.fast_error, found.quality) == (one.fast, one.fast_error, one.quality)


def test_a_cluster_may_straddle_the_wrap():
    found = windows(record(fast=[89.5, 90, -89.5] * 4, polarization=45, noise=0.015))
    assert (found.stability == 1).all()
    assert np.abs(axial(found.fast - 90)).max() < 10
    assert np.isnan(found.rival_fast).all()


def test_a_later_stronger_wave_is_the_rival():
    pair = record() + 5 * np.roll(record(-40, 0.04, 0, noise=0), 200, axis=-1)
    found = windows(pair, ends=[5.2, 5.25, 5.3, 5.35, 5.4, 6.3, 6.4])
    assert (found.fast, found.rival_fast) == pytest.approx((30, -40), abs=3)
    assert (found.stability, found.rival_share) == pytest.approx((5 / 7, 2 / 7))


def test_batches_threads_and_bad_items():
    batch = record(fast=[10, 20, 30, 40])
    batch[0, 1, 1000], batch[1, 2] = np.nan, 0
    found = windows(batch, workers=2)
    assert found.status.tolist() == ["ok", "not_finite", "dead_channel", "ok"]
    assert np.isnan(found.trials.fast[1:3]).all()
    np.testing.assert_array_equal(found[3].trials.fast, windows(batch[:, 3]).trials.fast)


def test_windows_that_end_before_they_start_are_skipped():
    assert np.isnan(windows(record(), starts=[4.8, 5.3]).trials.fast).tolist() == [
        [0, 0, 0],
        [1, 0, 1],
    ]
    for options in {"starts": [6]}, {"ends": [10]}, {"starts": []}, {"starts": np.ones(900)}:
        with pytest.raises(ValueError, match="starts"):
            windows(record(), **options)


@pytest.mark.parametrize("seed", range(4))
def test_the_clusters_are_scipys(seed):
    starts, ends = np.linspace(4.4, 4.95, 9), np.linspace(5.0, 5.9, 11)
    found = windows(record(noise=0.3, seed=seed), starts, ends)
    fast, lag = found.trials.fast.ravel(), found.trials.delay.ravel() * RATE
    turn = np.exp(2j * np.radians(fast)) / np.radians(30)
    distances = pdist(np.column_stack([turn.real, turn.imag, lag / 1.2]))
    theirs = fcluster(linkage(distances, "average"), 1.0, "distance")
    ours = found.trials.cluster.ravel()
    np.testing.assert_array_equal(ours[:, None] == ours, theirs[:, None] == theirs)
    weights = np.bincount(ours, found.trials.rectilinearity.ravel() * np.where(lag > 11.5, 0.5, 1))
    assert (np.diff(weights) <= 0).all()
    best = np.flatnonzero(ours == 0)
    centre = best[squareform(distances)[best][:, best].sum(axis=1).round(6).argmin()]
    assert found.fast == pytest.approx(fast[centre], abs=1e-5)
    assert found.fast_spread == pytest.approx(np.sqrt(np.mean(axial(fast[best] - found.fast) ** 2)))
