"""Limits on the yearly kill, and the minimum abundance that they rest on."""

import numpy as np
from numpy.typing import ArrayLike

from backcast.science.arrays import FloatArray
from backcast.science.randomness import lognormal_sigma

Z_80 = 0.842  # as the regulations print it; the exact quantile is 0.8416
SML_FRACTION = 0.001


def minimum_abundance(estimate: ArrayLike, cv: ArrayLike) -> FloatArray:
    """N_min, the 20th percentile of a lognormal abundance estimate (Barlow et al. 1995)."""
    return np.asarray(estimate, dtype=float) / np.exp(Z_80 * lognormal_sigma(cv))


def stock_mortality_limit(n_min: ArrayLike, fraction: float = SML_FRACTION) -> FloatArray:
    """A fraction of N_min, rounded down to whole animals (IATTC 2009)."""
    # Without the nudge, a product that is whole in decimals can fall just short in binary and lose an animal.
    return np.floor(np.asarray(n_min, dtype=float) * fraction * (1 + 1e-14))


def potential_biological_removal(n_min: ArrayLike, r_max: ArrayLike, recovery_factor: ArrayLike) -> FloatArray:
    """PBR = N_min x r_max / 2 x the recovery factor (Barlow et al. 1995)."""
    return np.asarray(n_min, dtype=float) * np.asarray(r_max) / 2 * np.asarray(recovery_factor)
