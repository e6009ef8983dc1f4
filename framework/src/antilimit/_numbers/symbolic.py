"""SymPy expressions in and out. SymPy is imported only when the input holds its objects."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from antilimit._errors import InputError, quoted
from antilimit._numbers.exact import IMAGINARY_UNIT, Functions, Ratio
from antilimit._numbers.types import Number


def is_sympy(x: object) -> bool:
    return hasattr(x, "free_symbols") and hasattr(x, "as_numer_denom")


def is_rational(x: Any) -> bool:
    """Whether an exact number, of SymPy or not, is real and rational."""
    return bool(x.is_Rational) if is_sympy(x) else isinstance(x, fmpq)


class Formulas(Functions):
    """Rational functions of whatever the given expressions are built from: x, π, ζ(3), √2..."""

    def __init__(self, expressions: Sequence[Any], *names: str) -> None:
        import sympy

        parts = [part for x in expressions for part in sympy.together(x).as_numer_denom()]
        anchor = sympy.Dummy()  # so that there is a generator even if all parts are numbers
        _, options = sympy.parallel_poly_from_expr([*parts, anchor])
        atoms = [atom for atom in options.gens if atom not in (anchor, sympy.I)]
        self._atoms = {f"x{i}": atom for i, atom in enumerate(atoms)}
        if IMAGINARY_UNIT in names:
            self._atoms[IMAGINARY_UNIT] = sympy.I
        super().__init__(*dict.fromkeys([*self._atoms, *names, "unused"]))

    def number(self, x: Any) -> Number:
        import sympy

        if not is_sympy(x):
            return super().number(x)
        if x.is_Rational:
            return super().number(fmpq(int(x.p), int(x.q)))
        unit = sympy.Dummy()
        atoms = [unit if atom is sympy.I else atom for atom in self._atoms.values()]
        padding = (0,) * (self.context.nvars() - len(atoms))

        def polynomial(part: Any) -> Any:
            try:
                terms = sympy.Poly(part.expand().subs(sympy.I, unit), *atoms, domain="QQ").terms()
            except (sympy.PolynomialError, sympy.CoercionFailed):
                raise InputError(f"{quoted(x)} is not a rational function of its parts") from None
            return self.context.from_dict(
                {(*powers, *padding): fmpq(int(c.p), int(c.q)) for powers, c in terms}
            )

        return Ratio(*map(polynomial, sympy.together(x).as_numer_denom()))

    def expression(self, x: Number) -> Any:
        import sympy

        def polynomial(p: Any) -> Any:
            return sympy.Add(
                *(
                    sympy.Rational(int(c.p), int(c.q))
                    * sympy.Mul(*map(sympy.Pow, self._atoms.values(), map(int, powers)))
                    for powers, c in p.terms()
                )
            )

        ratio = self.number(x)
        return polynomial(ratio.numerator) / polynomial(ratio.denominator)


def evaluated(x: Any, digits: int, is_large: bool = False) -> Any:
    """An expression as a Python or mpmath number, with each symbol near 0.15, or else near 5."""
    if not is_sympy(x):
        return x
    import sympy

    unit = sympy.Rational(1, 29 if is_large else 997)
    samples = {s: unit * (-sum(map(ord, str(s))) % 97 + 101) for s in x.free_symbols}
    value = x.subs(samples)
    try:
        return fmpq(int(value.p), int(value.q)) if value.is_Rational else _mpmath(value, digits)
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"{quoted(x)} has no numerical value") from None


def _mpmath(value: Any, digits: int) -> Any:
    import mpmath
    import sympy

    real, imag = (sympy.Float(part, digits)._mpf_ for part in value.evalf(digits).as_real_imag())
    return mpmath.mp.make_mpc((real, imag)) if imag[1] else mpmath.mp.make_mpf(real)
