"""Simulated populations with known parameters, run forward by Smith's eq. 1 and 4 in plain Python."""

import numpy as np

FIRST_YEAR, SURVEY_YEAR = 1960, 1980
# Each population's K, and the share of it that is killed in each year until the survey.
HISTORIES = {
    "heavy": (1_200_000, [0.08] * 10 + [0.03] * 10),
    "medium": (500_000, [0.0] * 6 + [0.05] * 14),
    "light": (240_000, [0.0] * 12 + [0.02] * 8),
}
TRUTH = {"gamma_0": 0.1, "gamma_1": 0.05, "zeta": 3.0}


def run_forward(k, shares, gamma_0, gamma_1, zeta):
    """The size and the gross reproductive rate at the start of each year."""
    size, years = k, {}
    for year, share in enumerate([*shares, 0], FIRST_YEAR):
        rate = (gamma_0 - gamma_1) * (1 - (size / k) ** zeta) + gamma_1
        years[year] = size, rate
        size = max(size + (rate - gamma_1) * size - share * k, 0)
    return years


def simulated_study(rate_years=(SURVEY_YEAR,), truth=TRUTH, se=None, cv=None, rng=None, **settings):
    """A `productivity:` section and its files. Without `rng` the data are exact, whatever errors they state."""
    populations, files = {}, {}
    for name, (k, shares) in HISTORIES.items():
        path = run_forward(k, shares, **truth)
        estimate = path[SURVEY_YEAR][0]
        if rng and cv:
            sigma = np.sqrt(np.log1p(cv**2))
            estimate *= rng.lognormal(-(sigma**2) / 2, sigma)
        rates = {year: path[year][1] + (rng.normal(0, se) if rng else 0) for year in rate_years}
        files[f"{name}_kills.csv"] = "year,kill\n" + "".join(f"{y},{s * k}\n" for y, s in enumerate(shares, FIRST_YEAR))
        files[f"{name}_rates.csv"] = f"year,rate,basis{',se' if se else ''}\n" + "".join(
            f"{year},{rate:.15f},simulated{f',{se}' if se else ''}\n" for year, rate in rates.items()
        )
        abundance = {"year": SURVEY_YEAR, "estimate": float(estimate)} | ({"cv": cv} if cv else {})
        populations[name] = {"kills": f"{name}_kills.csv", "rates": f"{name}_rates.csv", "abundance": abundance}
    return {"populations": populations} | settings, files


def given_k(rates, sizes, cv=None, **settings):
    """A `productivity:` section of populations at these fractions of a K of 100,000."""
    survey = {"year": 1980} | ({"cv": cv} if cv else {})
    return {
        "populations": {
            f"p{i}": {"k": 100_000, "abundance": survey | {"estimate": float(size) * 100_000}, "rates": rate}
            for i, (rate, size) in enumerate(zip(rates, sizes, strict=True))
        }
    } | settings
