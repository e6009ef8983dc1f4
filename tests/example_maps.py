"""Maps with known fixed points that several tests use."""

import math

import numpy as np

import antilimit as al

VECTOR = ["anderson", "mpe", "rre", "squarem", "vector-epsilon"]
MAPS = al.catalogue("maps")
DOTTIE = 0.7390851332151607


def norm(x):
    return math.hypot(*abs(np.ravel(x)))


def linear(rates, seed=0, dtype=float):
    random, n = np.random.default_rng(seed), len(rates)
    turn = np.linalg.qr(random.normal(size=(n, n)))[0]
    matrix, b = (turn * rates @ turn.T).astype(dtype), random.normal(size=n).astype(dtype)
    return (lambda x: matrix @ x + b), np.linalg.solve(np.eye(n) - matrix, b)


def sinkhorn(sources, targets, regularisation, centred=True):
    """The iteration of the potentials, for squared distances on a line."""
    costs, total = np.subtract.outer(sources, targets) ** 2 / regularisation, np.logaddexp.reduce

    def g(f):
        new = -total(-total(f[:, None] - costs, axis=0) - costs, axis=1)
        return new - centred * new.mean()

    return g


def recording(g):
    """g, and the list of the points at which it has been called."""
    visited = []
    return (lambda x: visited.append(np.copy(x)) or g(x)), visited


def iterates(g, x, count):
    return np.array([x] + [x := g(x) for _ in range(count - 1)])


def assert_found(result, truth, digits=8):
    assert result.ok
    assert norm(result.value - truth) <= result.error <= 10.0**-digits * norm(truth)
