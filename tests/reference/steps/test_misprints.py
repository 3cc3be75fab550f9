"""The paper's misprinted formulas: each fails as printed, and holds as corrected.

Its misprinted numbers are in tests/oracle/paper.
"""

from itertools import product

import numpy as np
import pytest
import sympy
from sympy import I, Matrix, Rational, exp, factorial, pi, sinh, sqrt, tanh

from symbolic_arithmetic import field, words
from truefunm.steps import newton

lam, mu, t, alpha = sympy.symbols("lambda mu t alpha")
DIVIDED = (exp(lam * t) - exp(mu * t)) / (lam - mu)
HALF = (lam - mu) * t / 2
SOMEWHERE = {lam: 1, mu: Rational(1, 2), t: 3, alpha: 5}


def confirm(printed, corrected, truth):
    assert all(sympy.simplify(z.expand().rewrite(exp)) == 0 for z in corrected - truth)
    assert (printed - truth).subs(SOMEWHERE).norm().evalf() > 0.01


def unitary(z):
    return Matrix([[sympy.conjugate(z), -1], [1, z]]) / sqrt(1 + abs(z) ** 2)


def test_the_shift_is_undone_by_a_subtraction():
    Q, T1, one = unitary(2 + I), Matrix([[lam, t], [0, mu]]), sympy.eye(2)
    R = alpha * one - Q * T1 * Q.H  # so that R1 = alpha - R has the Schur form Q T1 Q^H
    confirm(Q * (T1 + alpha * one) * Q.H, Q * (alpha * one - T1) * Q.H, R)


def test_the_nested_radicals_are_twice_the_nodes():
    x, printed = sympy.Symbol("x"), []
    for a, b, c, d in product((1, -1), repeat=4):
        printed.append(a * sqrt(2 + b * sqrt(2 + c * sqrt(2 + d * sqrt(2)))))
    assert len(set(printed)) == 16
    for doubled in printed:
        for _ in range(4):  # 2 cos(2 theta) = (2 cos(theta))^2 - 2
            doubled = sympy.expand(doubled**2 - 2)
        assert doubled == 0
    assert all(abs(sympy.chebyshevt(16, x).evalf(30, subs={x: z})) > 0.01 for z in printed)


def test_the_closest_nodes_and_what_0_098_is():
    nodes = [sympy.cos((2 * i - 1) * pi / 32).evalf(20) for i in range(1, 17)]
    assert f"{min(-np.diff(nodes)) / 2:.4f}" == "0.0191"
    assert f"{min(map(abs, nodes)):.3f}" == "0.098"


def test_bernsteins_constant_is_not_that_of_every_continuous_function():
    # Taylor's polynomial of degree 2 m is within e / (2 m + 1)! of exp on [-1, 1].
    m = sympy.Symbol("m", positive=True, integer=True)
    assert sympy.limit(2 * m * sympy.E / factorial(2 * m + 1), m, sympy.oo) == 0


def test_the_series_of_the_divided_difference_lacks_a_factor_t():
    sums = [sum(lam ** (n - i) * mu**i for i in range(n + 1)) for n in range(6)]
    printed = sum(t**n / factorial(n + 1) * sums[n] for n in range(6))
    truth = sympy.series(DIVIDED, t, 0, 7).removeO()
    confirm(Matrix([printed]), Matrix([t * printed]), Matrix([truth]))


@pytest.mark.parametrize(
    ("printed", "factor"),
    [
        (exp((lam + mu) * t / 2) * sinh(HALF) / HALF, t),
        ((exp(lam * t) + exp(mu * t)) * tanh(HALF) / HALF, t / 2),
    ],
    ids=["sinh", "tanh"],
)
def test_the_hyperbolic_forms_lack_a_factor(printed, factor):
    confirm(Matrix([printed]), Matrix([factor * printed]), Matrix([DIVIDED]))


def test_the_expm1_form_is_right_as_printed():
    assert sympy.expand(exp(mu * t) * (exp((lam - mu) * t) - 1) / (lam - mu) - DIVIDED) == 0


def test_the_sinch_series_commutes_twice_and_lacks_a_factor_t():
    A, B, H = sympy.symbols("A B H", commutative=False)
    commuted = [H]
    for _ in range(3):
        commuted.append(A * commuted[-1] - commuted[-1] * B)

    def error(factor, times):
        left, right = (sum((M * t / 2) ** k / factorial(k) for k in range(4)) for M in (A, B))
        formula = factor * left * (H + t**2 / (4 * factorial(3)) * commuted[times]) * right
        power, truth = sympy.eye(2), 0
        for k in range(1, 5):
            power = power * Matrix([[A, H], [0, B]])
            truth += t**k * power[0, 1] / factorial(k)
        return [words(formula - truth).coeff(t, k) for k in range(5)]

    assert error(t, 2) == [0] * 5
    assert error(1, 3)[0] == H
    assert error(t, 3)[3] != 0


def test_the_single_contour_integral_has_lambda_in_both_resolvents():
    a, b = 1, 2  # A and B, with H = 1

    def integral(variable):
        integrand = exp(lam * t) / ((lam - a) * (variable - b))
        return Matrix([sum(sympy.residue(integrand, lam, pole) for pole in (a, b))])

    confirm(integral(mu), integral(lam), Matrix([DIVIDED.subs({lam: a, mu: b})]))


def test_newtons_form_lacks_a_plus():
    _, z, f = field("z:3", "f:3")
    d = newton.divided_differences(z, [[value] for value in f])
    terms = [(d[0], d[1] * (x - z[0]), d[2] * (x - z[0]) * (x - z[1])) for x in z]
    assert [first + second + third for first, second, third in terms] == f
    assert [first + second * third for first, second, third in terms] != f


def test_steps_4_and_8_misplace_the_conjugate_transpose():
    T, Q = Matrix([[20, 9 + 12 * I], [0, 0]]), unitary(1 + I)
    U = Matrix([[9 - 12 * I, -20], [20, 9 + 12 * I]]) / 25  # the rotation of §2 for this T
    confirm(U * T * U.T, U * T * U.H, Matrix([[0, 9 - 12 * I], [0, 20]]))
    F, R = (U * T * U.H) ** 2, Q * T * Q.H
    confirm(Q * U * F * U.H * Q.H, Q * U.H * F * U * Q.H, R**2)
