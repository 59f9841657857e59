"""Bounds on the share of random trials that pass, which allow for their sampling error."""

import numpy as np
from scipy.stats import binom

# A sound test fails this seldom under a new seed.
RISK = 1e-3


def at_least(passed, share):
    return np.sum(passed) >= binom.ppf(RISK, np.size(passed), share)


def at_most(passed, share):
    return np.sum(passed) <= binom.isf(RISK, np.size(passed), share)
