"""A second implementation of the model, one scalar at a time, straight from the papers' equations."""

from math import sqrt

from scipy.optimize import brentq


def path(k, kills, r_max, z, timing="mid_year"):
    sizes = [k]
    for kill in kills:
        n = sizes[-1]
        breeders = n - kill / 2 if timing == "mid_year" else n
        sizes.append(n - kill + r_max * (1 - (n / k) ** z) * breeders if n > 0 else n - kill)
    return sizes


def solve_k(abundance, kills, r_max, z, timing="mid_year"):
    high = (abundance + sum(kills)) * 1.01
    return brentq(lambda k: path(k, kills, r_max, z, timing)[-1] - abundance, abundance * 0.8, high, rtol=1e-14)


def breiwick_mnpl(z, r_max):
    """Breiwick 1987, eq. 4, as printed."""
    a = r_max + z + 1
    return ((a - sqrt(a * a - r_max * (r_max + 2))) / r_max) ** (1 / z)
