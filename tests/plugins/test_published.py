"""Methods against printed tables, to the last digit.

Tables 13-1 to 14-5 are from E. J. Weniger, Comput. Phys. Rep. 10 (1989) 189. Table II is from
Jentschura, Mohr, Soff and Weniger, Convergence acceleration via combined nonlinear-condensation
transformations.
"""

from itertools import accumulate

import mpmath
import pytest
from mpmath import besselk, fac2, factorial, mpf, pi, sqrt
from verdicts import quiet

import antilimit as al
from antilimit.testing import checks

pytestmark = quiet


def lemniscate(n):
    return fac2(2 * n - 1) / fac2(2 * n) / (4 * n + 1)


def reduced_bessel(n):
    z = mpf(4) / 5
    return sqrt(2 / pi) * z ** (n - 0.5) * besselk(n - 0.5, z) / 2**n / factorial(n)


TERMS = {
    **dict.fromkeys(["13-1", "13-2"], lambda n: factorial(n) / (-3) ** n),
    "13-4": lambda n: (-1) ** n * mpf(5) ** (n + 1) / (n + 1),
    "14-1": lambda n: mpf(n + 1) ** -2,
    **dict.fromkeys(["14-2", "14-3", "14-4"], lemniscate),
    "14-5": reduced_bessel,
    "II": lambda n: (-1) ** n * (n + 1) ** mpf("-1.01") / (1 - 2 ** mpf("-0.01")) / 1000,
}
SIZES = {"14-3": lambda n: sqrt(n + 1), "14-4": lambda n: 1 / ((n + 1) * lemniscate(n))}

# By the number of terms.
ENTRIES = [
    ("13-1", "aitken", {12: "0.78625114835779", 15: "0.78625122089403", 18: "0.78625122076057"}),
    ("13-1", "epsilon", {12: "0.78624220653206", 15: "0.78625215335611", 18: "0.78625100153477"}),
    ("13-2", "levin-d", {6: "0.78607714016933", 9: "0.78625162955159", 12: "0.78625122396512"}),
    (
        "13-2",
        "weniger-delta",
        {6: "0.78622197922362", 9: "0.78625123162756", 12: "0.78625122077239"},
    ),
    ("13-4", "levin-t", {12: "1.79175946864530", 15: "1.79175946926071", 18: "1.79175946922828"}),
    (
        "13-4",
        "homeier-j(p=3,variant=t)",
        {12: "1.79175949178480", 15: "1.79175946936268", 18: "1.79175946922884"},
    ),
    ("14-1", "richardson", {3: "1.6250000000000", 6: "1.6449513888889", 9: "1.6449340411698"}),
    ("14-1", "theta", {3: "1.3611111111111", 6: "1.6436111111111", 9: "1.6449321959755"}),
    ("14-2", "levin-u", {5: "1.3108727079053", 8: "1.3110291499078", 11: "1.3110287766205"}),
    ("14-3", "rho", {12: "1.3110287903217", 15: "1.3110287783445", 18: "1.3110287771290"}),
    ("14-3", "iterated-rho", {12: "1.3110290181070", 15: "1.3110287340891", 18: "1.3110287675098"}),
    ("14-4", "rho", {12: "1.3110068620892", 15: "1.3110297665932", 18: "1.3110287810924"}),
    (
        "14-5",
        "brezinski-theta",
        {9: "1.2499224049805", 12: "1.2500117160875", 15: "1.2500120099841"},
    ),
    ("II", "euler", {3: "0.096697481252857", 6: "0.100283957662399", 9: "0.100551470653282"}),
    (
        "II",
        "weniger-delta",
        {4: "0.100456642533059", 7: "0.100577949566834", 10: "0.100577943338734"},
    ),
]


@pytest.mark.parametrize(("table", "method", "entries"), ENTRIES)
def test_entries_agree_to_the_last_digit(table, method, entries):
    with mpmath.workdps(50):
        indices = range(max(entries))
        sizes = list(map(SIZES[table], indices)) if table in SIZES else None
        sums = al.Series(accumulate(map(TERMS[table], indices)), sizes=sizes)
        for count, text in entries.items():
            value = al.limit(sums[:count], method, raw=True, digits=40).value
            assert abs(value - mpf(text)) * 10 ** len(text.split(".")[1]) <= 0.5
    *_, check = checks(method, published=[(sums[:n], text) for n, text in entries.items()])
    assert (check.name, check()) == ("published", None)
