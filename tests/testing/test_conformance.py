"""The conformance kit passes sound methods, and says what is wrong with others."""

import itertools
from fractions import Fraction

import attrs
import numpy as np
import pytest
from example_methods import (
    ESCAPES,
    Averages,
    BareAitken,
    BareEpsilon,
    Chebyshev,
    LastRatio,
    Logarithms,
    Untraceable,
)
from verdicts import quiet

import antilimit as al
from antilimit import testing
from antilimit.testing import ConformanceError, check_method, parametrize_with_checks, reports
from antilimit_levin import LevinU


@quiet
def test_the_kit_says_when_nothing_has_checked_the_mathematics():
    @attrs.frozen
    class WrongSign(al.Transformation):
        name = "wrong-sign"
        width = 3
        predicts = False

        def forward(self, s):
            return s[2] + s.delta(1) ** 2 / (s.delta(1) - s.delta(0))

    assert check_method(WrongSign())[-1].startswith("mathematics (not checked")
    assert check_method("rho")[-1].startswith("mathematics (checked up to order 2 ")


def test_the_kit_checks_a_combination_and_mentions_waives():
    class Wrong(LevinU):
        def combination(self, k, n):
            return super().combination(k, n + 1)

    assert "combination" in check_method(LevinU())
    with pytest.raises(ConformanceError, match=r"`combination` disagrees .* entry .*`waives`"):
        check_method(Wrong())


def test_an_inherited_combination_that_is_not_used_is_no_fault():
    class Flat(LevinU):
        waives = dict.fromkeys(["model-sequence"], "it has other weights")

        def weight(self, k, b):
            return 1

    report = next(r for r in reports(Flat()) if r.name == "combination")
    assert report.failure is None
    assert "inherited" in report.note


@pytest.mark.slow
@parametrize_with_checks(
    *al.methods(),
    al.get("levin-u", beta=2.5),
    al.get("richardson", exponent=0.5),
    BareAitken(),
    BareEpsilon(),
    Untraceable(),
    LastRatio(),
)
def test_conformance(check):
    check()


@pytest.mark.parametrize(
    ("members", "check"),
    [
        ({"forward": lambda self, s: 2 * s[2]}, "translation-invariance"),
        ({"forward": lambda self, s: s[2] + s.delta(0) ** 2}, "scale-invariance"),
        ({"model": lambda self, n: Fraction(1, n + 1)}, "model-sequence"),
        ({"forward": lambda self, s: (s[1] + s[2]) / 2}, "accuracy-through-order"),
        ({"remainder": lambda self, r: r[2]}, "remainder-recursion"),
        ({"staircase": lambda self, m: (m // 2, 0)}, "staircase"),
        (
            {
                "forward": lambda self, s: (
                    s[2] + s.delta(1) * isinstance(s[0], np.ndarray) * int(s.k + 1)
                )
            },
            "number-types",
        ),
    ],
)
def test_each_check_can_fail(members, check):
    with pytest.raises(ConformanceError, match=f"fails {check}"):
        check_method(type("Wrong", (BareAitken,), members)())


def test_expressions_in_k_stay_exact():
    assert al.table([0, 1, 0], Averages(), exact=True)[1, 0] == Fraction(2, 3)


@quiet
def test_the_kit_reports_what_is_waived_and_skipped():
    assert check_method(Chebyshev())[0] == (
        "translation-invariance (waived: the first term has a weight below 1)"
    )
    assert "fractions skipped" in list(reports(Logarithms()))[-2].note
    with pytest.raises(ConformanceError, match="fails translation-invariance"):
        check_method(type("Frank", (Chebyshev,), {"waives": {}})())
    with pytest.raises(al.PluginError, match="can waive only"):
        check_method(type("Typo", (Chebyshev,), {"waives": {"translation": "why"}})())


@quiet
@pytest.mark.parametrize(
    ("base", "members"),
    [
        (BareAitken, {"forward": lambda self, s: s[2] + 1}),
        (BareAitken, {"forward": lambda self, s: s.missing}),
        (BareAitken, {"forward": lambda self, s: None}),
        (BareAitken, {"forward": lambda self, s: (s[0], s[1])}),
        (BareAitken, {"staircase": lambda self, m: m}),
        (BareAitken, {"model": lambda self, n: 1 / (n - 2)}),
        (BareAitken, {"model": lambda self, n: "x"}),
        (Chebyshev, {"extrapolate": lambda self, sample: sample.elements[99]}),
        (Chebyshev, {"extrapolate": lambda self, sample: 1 / 0}),
        (Chebyshev, {"extrapolate": lambda self, sample: None}),
        (Chebyshev, {"extrapolate": lambda self, sample: sample.elements[-1] + 1}),
        (Chebyshev, {"extrapolate": lambda self, sample: float(sample.elements[-1])}),
        (Chebyshev, {"model": lambda self, n: Fraction(1, n + 1)}),
    ],
)
def test_the_kit_reports_one_fault_once_and_leaks_no_exception(base, members):
    with pytest.raises(ConformanceError) as caught:
        check_method(type("Wrong", (base,), members)())
    assert str(caught.value).count(" fails ") == 1


@quiet
def test_the_kit_shows_enough_digits_for_the_difference_to_be_seen():
    @attrs.frozen
    class Rounded(BareAitken):
        def forward(self, s):
            return super().forward(s) * (1 + Fraction(1, 10**30))

    with pytest.raises(ConformanceError) as caught:
        check_method(Rounded())
    given, right = (
        part.split()[0].rstrip(",") for part in str(caught.value).split("gives ")[1].split("where ")
    )
    assert given != right
    assert (
        sum(
            1
            for _ in itertools.takewhile(
                lambda pair: pair[0] == pair[1], zip(given, right, strict=False)
            )
        )
        > 25
    )


def test_failed_checks_keep_a_line_each():
    class Broken(al.Transformation):
        name, width = "broken", 3

        def forward(self, s):
            return s[2] - s.delta(1) ** 2 / (s.delta(1) - s.delta(0))

        def remainder(self, r):
            raise RuntimeError(ESCAPES)

        prediction = remainder

    with pytest.raises(testing.ConformanceError) as caught:
        testing.check_method(Broken())
    lines = str(caught.value).split("\n")
    assert len(lines) > 1
    assert all(line.isprintable() and line.startswith("broken fails") for line in lines)
