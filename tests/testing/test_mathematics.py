"""The kit says how far a formula has been tested, and holds it to published figures."""

import math
from fractions import Fraction
from itertools import accumulate

import attrs
import pytest
from example_methods import LastRatio
from verdicts import quiet

import antilimit as al
from antilimit._cli import main
from antilimit.testing import ConformanceError, check_method

pytestmark = quiet

# Weniger, Comput. Phys. Rep. 10 (1989) 189, Table 13-2.
SUMS = list(accumulate(math.factorial(n) / Fraction(-3) ** n for n in range(31)))
PRINTED = [(SUMS[:10], "0.78625121903376")]


@attrs.frozen
class Delta(al.Transformation):
    """Weniger's delta transformation, with a sign for each k in its weight."""

    name = "delta"
    width = 2
    lookahead = 1
    model_order = 2
    signs: tuple = (1, 1, 1, 1)

    def seed(self, element, terms, n):
        return element / terms[1], 1 / terms[1]

    def forward(self, s):
        (a, b, c, d), k, n = self.signs, s.k * Fraction(1), s.n + 1
        top, bottom = (n + a * k) * (n + b * k - 1), (n + 2 * c * k) * (n + 2 * d * k - 1)
        weight = 1 if s.back is None else top / bottom
        return s[1][0] - weight * s[0][0], s[1][1] - weight * s[0][1]

    def value(self, cell):
        return cell[0] / cell[1]

    def model(self, n):
        return Fraction(-2, 3) ** n


@pytest.mark.parametrize("signs", [(-1, 1, 1, 1), (1, -1, 1, 1), (1, 1, -1, 1), (1, 1, 1, -1)])
def test_a_wrong_sign_in_a_factor_of_k_is_never_called_checked(signs):
    try:
        last = check_method(Delta(signs))[-1]
    except ConformanceError:
        return
    # The model claims order 2, but order 1 is exact on it already.
    assert "nothing has checked orders 2 and above" in last
    with pytest.raises(ConformanceError, match=r"fails published: from 10 .* 0\.78625121903376 is"):
        check_method(Delta(signs), published=PRINTED)


def test_predicting_does_not_count_as_a_check_of_the_formula():
    found = check_method(type("Bare", (Delta,), {"model": al.Transformation.model})())
    assert "accuracy-through-order" in found
    assert found[-1].startswith("mathematics (not checked")


def test_a_figure_checks_only_the_orders_that_its_digits_need():
    assert "up to order 8 by published" in check_method(Delta(), published=PRINTED)[-1]
    assert "up to order 1 by" in check_method(Delta(), published=[(SUMS[:10], "1")])[-1]
    table = al.table(SUMS, "weniger-delta", digits=30)
    needed = 1 + max(k for k in range(1, 30) if abs(table[k, 29 - k] - 0.78625122) >= 1e-8)
    last = check_method(Delta(), published=[(SUMS, "0.78625122")])[-1]
    assert f"up to order {needed} by published" in last
    assert needed < 15


def test_a_figure_may_be_cut_but_not_wrong_in_its_last_digit():
    assert "published" in check_method(
        Delta(), published=[(iter(SUMS[:10]), "0.786 251 219 033 7")]
    )
    with pytest.raises(ConformanceError, match="fails published") as caught:
        check_method(Delta(), published=[(SUMS[:10], "0.78625121903378")])
    assert "waives" not in str(caught.value)


def test_figures_of_extrapolators_and_predictors():
    mean = al.from_function(lambda s: (s[-1] + s[-2]) / 2, name="mean")
    assert "published figures" in check_method(mean, published=[([1, 2, 5], "7/2")])[-1]
    assert "published figures" in check_method(LastRatio(), published=[([1, 2, 6], "18.0")])[-1]


@pytest.mark.parametrize(
    "published", [PRINTED[0], [(SUMS, 0.786)], [(SUMS, "about 1")], [([], "1")], "0.78", 5]
)
def test_bad_figures_are_not_blamed_on_the_method(published):
    with pytest.raises((al.InputError, al.InputTypeError)):
        check_method("levin-d", published=published)


def test_figures_on_the_command_line(tmp_path, capsys):
    (file := tmp_path / "sums.txt").write_text("\n".join(map(str, SUMS[:10])))
    assert main(["check", "weniger", "--published", str(file), PRINTED[0][1]]) == 0
    assert "checked up to order 8" in capsys.readouterr().out
    assert main(["check", "levin-d", "--published", str(file), PRINTED[0][1]]) == 1
