"""Distributions of single parameters, sampled through their quantiles."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from backcast.science.arrays import FloatArray
from backcast.science.randomness import lognormal_sigma

Family = Literal["fixed", "uniform", "log_uniform", "normal", "lognormal"]


@dataclass(frozen=True)
class Distribution:
    """`a` and `b` are the ends of a uniform, a normal's mean and sd, or a lognormal's median and CV."""

    family: Family
    a: float
    b: float = 0.0

    def quantile(self, share: ArrayLike) -> FloatArray:
        p = np.asarray(share, dtype=float)
        if self.family == "fixed":
            return np.full(p.shape, self.a)
        if self.family == "uniform":
            return self.a + p * (self.b - self.a)
        if self.family == "log_uniform":
            return self.a * (self.b / self.a) ** p
        from scipy.special import ndtri  # slow to import, and the config loads this module

        if self.family == "normal":
            return self.a + self.b * ndtri(p)
        return self.a * np.exp(lognormal_sigma(self.b) * ndtri(p))
