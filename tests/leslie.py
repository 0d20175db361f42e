"""Reilly and Barlow's Leslie matrix, written out, and their grid: what the solver for lambda is checked against."""

import numpy as np

PAPER_GRID = {
    "calving_interval": [2, 3, 4],
    "first_birth": [7, 9, 11, 13, 15],
    "calf_survival": {"from": 0.5, "to": 0.94, "step": 0.02},
    "adult_survival": {"from": 0.85, "to": 0.97, "step": 0.005},
}


def leslie_matrix(interval, first_birth, calf, adult, max_age=50):
    matrix = np.diag([calf] + [adult] * (max_age - 2), -1)
    matrix[0] = 0.5 * adult / interval * np.clip(np.arange(1, max_age + 1) + 1 - first_birth, 0, 1)
    return matrix


def dominant_eigenvalue(*rates):
    return np.linalg.eigvals(leslie_matrix(*rates)).real.max()
