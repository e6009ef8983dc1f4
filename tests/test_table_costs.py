"""Tables and approximants fit in two gigabytes, or are refused before they are worked out."""

import math
from fractions import Fraction

import numpy as np
import pytest
from subprocesses import capped

import antilimit as al
from antilimit._tables import cost, filling
from antilimit_epsilon import pade

ROUGH = [Fraction(1, n * n + 1) + Fraction(1, 2**n + 1) for n in range(200)]

CAPPED = """
from antilimit_epsilon import pade
rough = [F(1, n * n + 1) + F(1, 2**n + 1) for n in range(1000)]
long = [F(1, 3**5000 + n) for n in range(200)]
for call in (
    lambda: al.table(rough, "levin-u", digits=5000),
    lambda: al.table(rough, "theta"),
    lambda: al.table([rough[:60]] * 3000, "levin-u", digits=1000),
    lambda: al.term_table(rough, F(3**9000, 7), "levin-u", exact=True),
    lambda: al.approximant(long, "levin-u"),
    lambda: pade(rough, 99, 100),
):
    try:
        call()
    except al.TooLargeError as error:
        assert "fewer" in str(error)
        print("refused")
    else:
        raise SystemExit("not refused")
"""


def test_what_is_too_costly_is_refused_within_two_gigabytes():
    assert capped(CAPPED).split() == ["refused"] * 6


def test_what_only_looks_costly_is_done():
    assert al.table([1] * 500, "epsilon", digits=5000)[0, 499] == 1
    assert len(pade(ROUGH, 197, 2).denominator) == 3
    exp = [Fraction(1, math.factorial(n)) for n in range(200)]
    assert len(pade(exp, 99, 100).denominator) == 101


def test_a_table_is_refused_rather_than_left_blurred(monkeypatch):
    monkeypatch.setattr(cost, "MAX_TABLE_SECONDS", 0.1)  # enough for the first precision only
    with pytest.raises(al.TooLargeError, match="fewer elements"):
        al.table(ROUGH[:150], "theta")


def test_blocks_do_not_change_the_table_of_a_batch(monkeypatch):
    rows = np.random.default_rng(0).random((7, 3, 9))
    whole = al.table(rows, "levin-u")
    monkeypatch.setattr(filling, "MAX_BYTES", 14_000)
    blocks = al.table(rows, "levin-u")
    assert all(np.array_equal(whole[entry], blocks[entry]) for entry in whole)
