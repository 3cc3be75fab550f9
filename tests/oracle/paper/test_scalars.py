"""The figures before §8, against mpmath, and which of them the paper misprints."""

import mpmath
import pytest
from flint import arb, ctx

from truefunm_oracle.paper import interpolation, published, tables


@pytest.fixture(autouse=True)
def precise():
    with ctx.workprec(256), mpmath.workdps(70):
        yield


def nodes(half, m):
    return [half * mpmath.cospi(mpmath.mpf(2 * i + 1) / (2 * m)) for i in range(m)]


def lagrange(points, x):
    return [mpmath.fprod((x - y) / (z - y) for y in points if y != z) for z in points]


def assert_is_maximum(ball, g, half):
    sampled = max(abs(g(x)) for x in mpmath.linspace(-half, half, 101))
    assert ball.rel_accuracy_bits() > 100
    assert abs(ball / arb(sampled) - 1) < 1e-30


@pytest.mark.parametrize(("half", "degree"), published.TAYLOR)
def test_the_taylor_errors_are_the_maxima_and_as_printed(half, degree):
    def error(x):
        return mpmath.exp(x) - sum(x**k / mpmath.factorial(k) for k in range(degree + 1))

    ball = interpolation.taylor_error(arb(half), degree)
    assert_is_maximum(ball, error, mpmath.mpf(half))
    assert tables.agrees(published.TAYLOR[half, degree], ball)


CORRECTED = {
    ("1", 7): "2.22e-7",
    ("1", 13): "1.52e-15",
    ("1", 14): "5.05e-17",
    ("1", 15): "1.57e-18",
    ("0.5", 7): "8.06e-10",
}


@pytest.mark.parametrize("key", published.TABLE_1)
def test_table_1_has_five_misprints(key):
    half, degree = key
    points = nodes(mpmath.mpf(half), degree + 1)

    def error(x):
        return mpmath.exp(x) - mpmath.fdot(lagrange(points, x), map(mpmath.exp, points))

    ball, printed = interpolation.chebyshev_error(arb(half), degree), published.TABLE_1[key]
    assert_is_maximum(ball, error, mpmath.mpf(half))
    assert tables.agrees(CORRECTED.get(key, printed), ball)
    assert tables.agrees(printed, ball) == (key not in CORRECTED)


@pytest.mark.parametrize(("m", "value"), [(15, "2.6867"), (16, "2.7278")])
def test_the_printed_lebesgue_constant_is_that_of_15_nodes(m, value):
    ball, points = interpolation.lebesgue_constant(m), nodes(1, m)
    assert_is_maximum(ball, lambda x: sum(map(abs, lagrange(points, x))), 1)
    assert tables.agrees(value, ball)
    assert tables.agrees(published.LEBESGUE, ball) == (m == 15)


def test_the_polynomial_of_table_3_interpolates_the_divided_difference():
    points = interpolation.chebyshev_nodes(arb(1), 4)
    c = interpolation.divided_coefficients(points, arb(-2))
    for x in points:
        for y in points:
            p = sum(z * x ** (k % 4) * y ** (k // 4) for k, z in enumerate(c))
            assert abs(p - ((x - 2).exp() - y.exp()) / (x - 2 - y)) < 1e-60


SWAPPED = {("1", 59): ("0.5", 68), ("0.5", 68): ("1", 59)}


@pytest.mark.parametrize(("table", "variables"), [(published.TABLE_2, 1), (published.TABLE_3, 2)])
def test_ball_radii_give_tables_2_and_3_but_for_two_swapped_entries(table, variables):
    for key, (printed, printed_relative) in table.items():
        absolute, relative = interpolation.coefficient_digits(*key, variables=variables)
        assert relative == pytest.approx(float(printed_relative), abs=0.2)
        assert absolute == pytest.approx(float(table[SWAPPED.get(key, key)][0]), abs=0.4)
        assert (abs(absolute - float(printed)) > 2) == (key in SWAPPED)
