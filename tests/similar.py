"""Matrices S J S^-1 with an exact S, whose f(A) = S f(J) S^-1 comes from mpmath's scalars."""

from dataclasses import dataclass
from fractions import Fraction

import mpmath
import numpy as np
from flint import acb, acb_mat, arb, ctx, fmpz_mat
from hypothesis import strategies as st

BITS = 600

# Each is analytic for a real part from 1/64 to 8 and an imaginary part up to 2.
FUNCTIONS = {
    "exp": mpmath.exp,
    "log": mpmath.log,
    "sqrt": mpmath.sqrt,
    "cos": mpmath.cos,
    "x**(-1/3)": lambda z: 1 / mpmath.cbrt(z),
    "exp(-x**2)*cos(3*x)": lambda z: mpmath.exp(-z * z) * mpmath.cos(3 * z),
    "1/(1+25*x**2)": lambda z: 1 / (1 + 25 * z * z),
    "gamma": mpmath.gamma,
    "exp(I*x)": mpmath.expj,
}


@dataclass(frozen=True)
class Similar:
    """`blocks` are Jordan blocks: the real part, the imaginary part and the order of each."""

    S: tuple
    blocks: tuple

    def _inverse(self):
        return np.array([[int(x) for x in row] for row in fmpz_mat(self.S).inv().tolist()], object)

    def _jordan(self, diagonals):
        n = len(self.S)
        J, start = np.zeros((n, n), object), 0
        for (*_, order), values in zip(self.blocks, diagonals, strict=True):
            for i in range(order):
                for k, value in enumerate(values[: order - i]):
                    J[start + i, start + i + k] = value
            start += order
        return np.array(self.S, object) @ J @ self._inverse()

    @property
    def A(self):
        """Exactly, as text."""
        real = self._jordan([(Fraction(x), 1) for x, _, _ in self.blocks])
        imag = self._jordan([(Fraction(y),) for _, y, _ in self.blocks])
        return [
            [
                f"{x}{'-' if y < 0 else '+'}{abs(y)}*I" if y else str(x)
                for x, y in zip(*rows, strict=True)
            ]
            for rows in zip(real, imag, strict=True)
        ]

    def value(self, f, taylor=None):
        """Balls of about 150 digits around f(A). `taylor(z, n)` replaces mpmath's differences."""
        taylor = taylor or (lambda z, n: mpmath.taylor(FUNCTIONS.get(f, f), z, n - 1, chop=False))
        with mpmath.workprec(BITS), ctx.workprec(BITS):
            jets = [taylor(_number(x, y), order) for x, y, order in self.blocks]
            return acb_mat(self._jordan([list(map(ball, jet)) for jet in jets]).tolist())


def _number(x, y):
    x, y = (mpmath.mpf(Fraction(v).numerator) / Fraction(v).denominator for v in (x, y))
    return mpmath.mpc(x, y) if y else x


def ball(z, bits=BITS - 80):
    """An mpmath number that is good to so many bits."""
    z = mpmath.mpmathify(z)
    error = arb(0, arb(mpmath.ldexp(abs(z), -bits)))
    return acb(arb(z.real) + error, arb(z.imag) + error)


def unimodular(n, entries):
    """L U from n^2 small integers."""
    M = np.array(entries, object).reshape(n, n)
    identity = np.eye(n, dtype=int)
    return tuple(map(tuple, ((np.tril(M, -1) + identity) @ (np.triu(M, 1) + identity)).tolist()))


def similar(*blocks, seed=0, triangular=False):
    """Blocks are given as (eigenvalue, order), with a pair for a complex eigenvalue."""
    n = sum(order for _, order in blocks)
    entries = np.random.default_rng(seed).integers(-2, 3, (n, n))
    S = unimodular(n, (np.triu(entries) if triangular else entries).ravel().tolist())
    return Similar(S, tuple((*(z if isinstance(z, tuple) else (z, 0)), m) for z, m in blocks))


@st.composite
def similars(draw, max_order=7):
    """Dense or triangular; real or complex; repeated, clustered and defective eigenvalues."""
    complex_, blocks, n = draw(st.booleans()), [], 0
    size = draw(st.integers(1, max_order))
    while n < size:
        x = Fraction(draw(st.integers(1, 384)), 64)
        y = Fraction(draw(st.integers(-6, 6)), 3) if complex_ else 0
        if blocks and draw(st.booleans()):
            gap = draw(st.sampled_from([0, 1e-30, 2**-40, 1e-5, Fraction(1, 100), 0.25]))
            x, y = blocks[-1][0] + Fraction(gap), blocks[-1][1]
        blocks.append((x, y, min(size - n, draw(st.sampled_from([1, 1, 1, 2, 3])))))
        n += blocks[-1][2]
    entries = np.reshape(draw(st.lists(st.integers(-3, 3), min_size=n * n, max_size=n * n)), (n, n))
    entries = np.triu(entries) * draw(st.sampled_from([1, 100])) if draw(st.booleans()) else entries
    return Similar(unimodular(n, entries.ravel().tolist()), tuple(draw(st.permutations(blocks))))


def size(M):
    assert all(z.is_finite() for z in M.entries())  # max would skip a NaN
    return max(z.abs_upper() for z in M.entries())


def is_narrow(balls, radius):
    """NaN has radius 0, and contains everything."""
    return all(z.is_finite() and z.rad() < radius for z in balls)


def encloses(result, X, radius=1e-20):
    """An enclosure holds the exact X, in finite and narrow balls."""
    return is_narrow(result.balls.entries(), radius) and result.contains(X)


def is_true(result, reference):
    """Finite balls that meet those of a far more accurate reference."""
    return all(z.is_finite() for z in result.balls.entries()) and result.balls.overlaps(reference)


def assert_proved(result, reference, digits=None):
    """True, and as narrow as `.digits` says, which is at least `digits`."""
    assert all(z.is_finite() for z in reference.entries())
    assert is_true(result, reference)
    assert result.digits >= (digits or 0)
    if result.digits:
        radius = max(z.rad() for z in result.balls.entries())
        assert radius <= (size(reference) + arb(10) ** -324) * arb(10) ** -result.digits


def relative_error(X, reference):
    """Of an ndarray or an mpmath matrix, over the largest entry."""
    with ctx.workprec(BITS):
        return float(
            size(acb_mat([[acb(x) for x in row] for row in X.tolist()]) - reference)
            / size(reference)
        )


def arb_exp(A, bits=BITS):
    with ctx.workprec(bits):
        return acb_mat(np.asarray(A).tolist()).exp()
