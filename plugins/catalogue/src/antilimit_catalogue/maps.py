"""Iterations x → g(x) whose fixed points are known."""

import numpy as np
from numpy.typing import NDArray

from antilimit import Problem

Floats = NDArray[np.float64]


def _map(name: str, about: str, *g_and_x0: object, answer: object) -> Problem:
    return Problem.iteration(name, *g_and_x0, answer=answer, kind="maps", about=about, core=False)  # type: ignore[arg-type]


def _heat() -> Problem:
    """The three-point rule is exact for the parabola."""
    t = np.linspace(0, 1, 32)

    def g(u: Floats) -> Floats:
        padded = np.pad(u, 1)
        new: Floats = (padded[2:] + padded[:-2]) / 2 + t[1] ** 2
        return new

    return _map("heat", "Jacobi's method for -u'' = 2", g, np.zeros(30), answer=(t * (1 - t))[1:-1])


def _pagerank() -> Problem:
    pages, damping = np.arange(200), 0.99
    links = np.zeros((200, 200))
    np.add.at(links, ((pages + 1) % 200, pages), 0.5)
    np.add.at(links, (pages // 3 * 3, pages), 0.25)
    np.add.at(links, (pages**2 % 7 + pages // 50 * 50, pages), 0.25)
    jump = np.full(200, (1 - damping) / 200)
    answer = np.linalg.solve(np.eye(200) - damping * links, jump)
    return _map(
        "pagerank",
        "PageRank with damping 0.99",
        lambda x: damping * links @ x + jump,
        np.full(200, 1 / 200),
        answer=answer,
    )


def _deblurring() -> Problem:
    """The data are exactly what the answer predicts, so it has the greatest likelihood."""
    blur = np.exp(-(np.subtract.outer(np.arange(24) / 3, np.arange(8)) ** 2))
    blur, answer = blur / blur.sum(axis=0), np.array([1.0, 5, 2, 0.5, 8, 1, 3, 0.2])
    counts = blur @ answer
    return _map(
        "deblurring",
        "EM for Poisson counts, or Richardson-Lucy",
        lambda x: x * (counts / (blur @ x) @ blur),
        np.ones(8),
        answer=answer,
    )


def _riccati() -> Problem:
    """The weight is chosen to fit the answer."""
    drift, answer = np.array([[1, 0.02], [0, 1]]), np.array([[30.0, 10], [10, 20]])

    def propagated(p: Floats) -> Floats:
        new: Floats = drift.T @ (p - np.outer(p[:, 1], p[1]) / (2500 + p[1, 1])) @ drift
        return new

    weight = answer - propagated(answer)
    return _map(
        "riccati",
        "a discrete Riccati equation, whose unknown is a matrix",
        lambda p: weight + propagated(p),
        25 * np.eye(2),
        answer=answer,
    )


def _magnet() -> Problem:
    """The field is chosen to fit the answer. The state near 0 is a fixed point that repels."""
    answer = 0.3 + 0.02 * np.cos(np.arange(16) * np.pi / 8)

    def coupled(m: Floats) -> Floats:
        return 0.515 * (np.roll(m, 1) + np.roll(m, -1))

    field = np.arctanh(answer) - coupled(answer)
    return _map(
        "magnet",
        "mean-field spins on a ring, near the critical point",
        lambda m: np.tanh(coupled(m) + field),
        np.full(16, 0.001),
        answer=answer,
    )


def _extinction() -> Problem:
    """The roots of s = g(s) are 0.98 and 1."""
    return _map(
        "extinction",
        "the chance that a branching process dies out",
        lambda s: (0.98 + s * s) / 1.98,
        0.0,
        answer=0.98,
    )


def problems() -> list[Problem]:
    return [make() for make in (_heat, _pagerank, _deblurring, _riccati, _magnet, _extinction)]
