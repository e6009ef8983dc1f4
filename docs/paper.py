"""Print every figure of Weniger's paper, all of which are for ln(1+z)/z."""

from fractions import Fraction

import mpmath

import antilimit as al

METHODS = ["aitken", "epsilon", "theta"]
COEFFICIENTS = [Fraction((-1) ** m, m + 1) for m in range(17)]


def partial_sum(m, z):
    return sum(c * z**n for n, c in enumerate(COEFFICIENTS[: m + 1]))


def show(title, first_heading, first_column, tables, z, digits):
    print(f"\n{title}\n m" + "".join(f"{heading:>19}" for heading in [first_heading, *METHODS]))
    rows = zip(first_column, *(table.staircase() for table in tables), strict=True)
    for m, (first, *entries) in enumerate(rows):
        figures = [first, *(z ** (m + 1) * entry for entry in entries)]
        print(f"{m:2}" + "".join(f"{float(x):19.{digits - 1}e}" for x in figures))


def table_1():
    z = Fraction(95, 100)
    with mpmath.workdps(50):
        f = Fraction(str(mpmath.log("1.95"))) / z
    remainders = [(partial_sum(m, z) - f) / z ** (m + 1) for m in range(13)]
    tables = [al.remainder_table(remainders, z, method, exact=True) for method in METHODS]
    show("Table I: error terms at z = 0.95", "remainder", remainders, tables, z, 6)


def table_2():
    tables = [al.term_table(COEFFICIENTS[:11], 5, method, exact=True) for method in METHODS]
    sums = [partial_sum(m, 5) for m in range(11)]
    show("Table II: transformation terms at z = 5", "partial sum", sums, tables, 5, 10)


def expansions():
    print("\nApproximant less function, from 7 coefficients: the terms in z^7, z^8 and z^9")
    for method in METHODS:
        taylor = al.approximant(COEFFICIENTS[:7], method, exact=True).taylor(10)
        print(f"{method:8}", *(taylor[n] - COEFFICIENTS[n] for n in (7, 8, 9)), sep="  ")


def predictions():
    print("\nCoefficients 13 to 16, predicted from those before")
    found = al.compare("ln2", METHODS, terms=[13], tasks=["predict"], count=4, digits=10)
    print(found.table(show="values"))


if __name__ == "__main__":
    table_1()
    table_2()
    expansions()
    predictions()
