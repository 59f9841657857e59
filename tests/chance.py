"""Random numbers, and bounds on the share of trials that pass, which allow for sampling error."""

import os

import numpy as np
from scipy.stats import binom

# A sound test fails this seldom under a new seed.
RISK = 1e-3
SEED = abs(int(os.environ.get("ANISOTROPY_TEST_SEED") or 0))


def generator(seed):
    return np.random.default_rng([seed, SEED] if SEED else seed)


def at_least(passed, share):
    return np.sum(passed) >= binom.ppf(RISK, np.size(passed), share)


def at_most(passed, share):
    return np.sum(passed) <= binom.isf(RISK, np.size(passed), share)
