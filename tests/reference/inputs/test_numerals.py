import math
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from truefunm import InputError
from truefunm.inputs.numerals import is_number, parse_number, to_double


def parts(text):
    return tuple(Fraction(int(x.p), int(x.q)) for x in parse_number(text))


@pytest.mark.parametrize(
    ("text", "real", "imag"),
    [
        ("0.1", "1/10", 0),
        ("+.5", "1/2", 0),
        ("-7.", -7, 0),
        ("007", 7, 0),
        ("1.5D+00", "3/2", 0),
        ("2.5q-1", "1/4", 0),
        ("1.0f-2", "1/100", 0),
        ("1.5`20.*^-3", "3/2000", 0),
        ("1.5×10^3", 1500, 0),
        ("0x1.8p+1", 3, 0),
        ("-0X.Cp-2", "-3/16", 0),
        ("0x1e", 30, 0),
        ("1/3", "1/3", 0),
        ("-1//3", "-1/3", 0),
        ("−2.5e−1", "-1/4", 0),
        ("8.5%", "17/200", 0),
        ("0e-999999999999", 0, 0),
        ("1+2i", 1, 2),
        ("(1.5e+00-2.5e-01j)", "3/2", "-1/4"),
        ("1.0 - 2.0im", 1, -2),
        ("1+-2j", 1, -2),
        ("-i", 0, -1),
        ("1e2j", 0, 100),
        ("1//2 + 3//4*im", "1/2", "3/4"),
        ("1/2 - (3*I)/4", "1/2", "-3/4"),
        ("(-3 I)/4", 0, "-3/4"),
        ("2 + I/3", 2, "1/3"),
        ("(1.5, -2.0)", "3/2", -2),
        ("0x1p0+0x1p1j", 1, 2),
    ],
)
def test_spellings(text, real, imag):
    assert is_number(text)
    assert parts(text) == (Fraction(real), Fraction(imag))


@pytest.mark.parametrize(
    "text",
    [
        *["", ".", "-", "e5", "1e", "1 2", "1+2", "1.2.3", "1,5", "0x", "pi", "10²", "١٢", "2-"],
        *["(1.5)", "1/2i", "(1+2i)/3", "1/2/2024", "2(3)i", "1+2i+3", "1_000", "__import__('os')"],
    ],
)
def test_what_is_no_number_or_could_be_two(text):
    assert not is_number(text)
    with pytest.raises(InputError, match="is not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/0", "divides by zero"),
        ("1e999999999", "exponent past the limit of 100000"),
        ("1e-100001", "exponent past the limit"),
        pytest.param("1e" + "9" * 5000, "exponent past the limit", id="long exponent"),
        ("1+0x1p999999999j", "exponent past the limit"),
        pytest.param("1" * 200_001, "longer than the limit", id="long"),
        pytest.param("1" * 150_000 + "x", "is not a number", id="long and wrong"),
    ],
)
def test_limits(text, cause):
    with pytest.raises(InputError, match=cause) as raised:
        parse_number(text)
    assert len(str(raised.value)) < 200


def test_more_digits_than_python_converts():
    assert parts("0." + "3" * 6000)[0] == Fraction(10**6000 - 1, 3 * 10**6000)


def test_not_finite():
    assert parse_number("-Inf")[0] == -math.inf
    assert all(math.isnan(parse_number(text)[0]) for text in ["NaN", "-nan(ind)", "1.#IND"])


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_floats_in_hex_and_decimal(x):
    assert parts(x.hex()) == (Fraction(x), 0)
    assert parts(repr(x)) == (Fraction(repr(x)), 0)
    assert to_double(parse_number(repr(x))[0]) == x


def test_rounding_to_a_double():
    assert to_double(fmpq(2**53 + 1)) == 2.0**53
    assert to_double(fmpq(2**54 + 3, 2)) == 2.0**53 + 2
    assert to_double(-(fmpq(2) ** 1024)) == -math.inf
