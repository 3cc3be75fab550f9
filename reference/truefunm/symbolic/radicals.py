"""The roots of a polynomial in closed form.

If the coefficients are real numbers, a real root is written without complex numbers. Otherwise
rounding would decide on which side of a branch cut it lands when the result is evaluated.
"""

from collections.abc import Sequence

import sympy
from flint import fmpq, fmpq_poly, fmpz_poly
from sympy import I, Rational, cos, pi, sin

from truefunm.symbolic.limits import Expr, OutOfReach, power
from truefunm.symbolic.scalar import rational


def roots(c: Sequence[Expr]) -> list[Expr]:
    """Of c[0] + c[1] y + ... + y^d, whose roots are simple and add up to 0."""
    degree = len(c) - 1
    if degree == 1:
        return [sympy.S.Zero]
    if degree == 2:
        return _all_roots(-c[0], 2)
    if (found := _of_unity(c)) is not None:
        return found
    step = sympy.igcd(0, *(k for k, z in enumerate(c) if z != 0))
    if step > 1:
        return [y for z in _shifted(c[::step]) for y in _all_roots(z, step)]
    if degree == 3:
        return _cubic(c[1], c[0])
    if degree == 4 and all(z.is_Rational for z in c) and (found := _quartic(c[2], c[1], c[0])):
        return found
    raise OutOfReach(f"some eigenvalues are the roots of a polynomial of degree {degree}")


def _shifted(c: Sequence[Expr]) -> list[Expr]:
    """The roots of any monic polynomial."""
    d = len(c) - 1
    mean = -c[-2] / d
    terms = (
        [sympy.binomial(j, k) * c[j] * mean ** (j - k) for j in range(k, d + 1)]
        for k in range(d + 1)
    )
    return [mean + y for y in roots([sympy.expand(sum(row)) for row in terms])]


def _is_negative(z: Expr) -> bool:
    """Only chooses between forms that are both right."""
    if z.is_number:
        return bool(z.is_extended_negative)
    return all(term.as_coeff_Mul()[0] < 0 for term in sympy.Add.make_args(sympy.expand_mul(z)))


def _all_roots(z: Expr, k: int) -> list[Expr]:
    odd = int(_is_negative(z))
    size = power(sympy.factor_terms(-z if odd else z, clear=True), Rational(1, k))
    angles = (pi * (2 * j + odd) / k for j in range(k))
    return [size * (cos(angle) + I * sin(angle)) for angle in angles]


def _cubic(p: Expr, q: Expr) -> list[Expr]:
    """Of y^3 + p y + q, p not 0. By Viete for three real roots, and otherwise by Cardano."""
    discriminant = sympy.expand(q**2 / 4 + p**3 / 27)
    real = all(z.is_number and z.is_extended_real for z in (p, q))
    if real and discriminant.is_extended_negative:
        radius = power(-p / 3, Rational(1, 2))
        angle = sympy.acos(-q / (2 * radius**3))
        return [2 * radius * cos((angle + 2 * pi * j) / 3) for j in range(3)]
    sign = 1 if _is_negative(q) else -1
    u = sign * power(power(discriminant, Rational(1, 2)) - sign * q / 2, Rational(1, 3))
    v = -p / (3 * u)
    return [u + v, *(-(u + v) / 2 + side * I * sympy.sqrt(3) * (u - v) / 2 for side in (1, -1))]


def _quartic(p: Expr, q: Expr, r: Expr) -> list[Expr] | None:
    """Of y^4 + p y^2 + q y + r, by Descartes, if square roots suffice.

    With cube roots under them the formula fills pages, and sympy takes minutes to evaluate it.
    """
    z = sympy.Dummy()
    squares = sympy.Poly(z**3 + 2 * p * z**2 + (p * p - 4 * r) * z - q * q, z).ground_roots()
    if not squares:
        return None
    square = max(squares)
    s = power(square, Rational(1, 2))
    halves = [(side * s, -square - 2 * p - 2 * side * q / s) for side in (1, -1)]
    return [(centre + y) / 2 for centre, radicand in halves for y in _all_roots(radicand, 2)]


def _of_unity(c: Sequence[Expr]) -> list[Expr] | None:
    """Roots of unity, or twice their real parts, shifted and scaled: cycles and paths have them."""
    d = len(c) - 1
    if not all(z.is_Rational for z in c) or c[d - 2] == 0:
        return None
    for n in range(5, 12 * d):
        degree = sympy.totient(n)
        if degree not in (d, 2 * d):
            continue
        known = fmpq_poly(fmpz_poly.cyclotomic(n) if degree == d else fmpz_poly.cos_minpoly(n))
        mean = -known[d - 1] / d
        model = list(map(rational, known(fmpq_poly([mean, fmpq(1)])).coeffs()))
        scale = power(c[d - 2] / model[d - 2], Rational(1, 2)) if model[d - 2] else sympy.S.Zero
        for s in (scale, -scale) if scale.is_Rational else ():
            if all(z == model[k] * s ** (d - k) for k, z in enumerate(c)):
                angles = [2 * pi * k / n for k in range(1, n) if sympy.igcd(k, n) == 1][:d]
                points = (cos(a) + I * sin(a) if degree == d else 2 * cos(a) for a in angles)
                return [s * (point - rational(mean)) for point in points]
    return None
