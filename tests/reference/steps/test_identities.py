"""The paper's identities, proved by running the project's own steps on symbols."""

from itertools import accumulate, pairwise, product
from math import prod
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from sympy import I, Matrix, cos, exp, sin

from symbolic_arithmetic import Symbols, field, words
from truefunm.steps import diagonal, newton, parlett, paterson_stockmeyer, superdiagonal
from truefunm.steps.reorder import approx_reorder
from truefunm.steps.schur import SchurForm

EXPRESSIONS = Symbols(sympy.S.One)


def exact_roots(M):
    # The step takes its square root as ** 0.5.
    return Matrix(M).replace(lambda z: z.is_Float, sympy.Rational)


class TestRotation:
    """§2, with t11 - t22 = p exp(i phi) and t12 = q exp(i psi)."""

    p, q = sympy.symbols("p q", positive=True)
    phi, psi = sympy.symbols("phi psi", real=True)
    mu, u, v, w = sympy.symbols("mu u v w")
    T = Matrix([[mu + p * exp(I * phi), q * exp(I * psi), u], [0, mu, v], [0, 0, w]])

    def printed(self, second=False):
        alpha, theta = self.psi - self.phi, sympy.atan(self.p / self.q)
        if second:
            alpha, theta = alpha + sympy.pi, -theta
        c, s = cos(theta), sin(theta)
        return sympy.diag(Matrix([[exp(-I * alpha) * c, -s], [s, exp(I * alpha) * c]]), 1)

    @pytest.mark.parametrize("second", [False, True])
    def test_either_printed_pair_swaps_the_eigenvalues(self, second):
        U = self.printed(second)
        swapped = sympy.simplify(U * self.T * U.H)
        assert sympy.simplify(U * U.H) == sympy.eye(3)
        assert swapped.is_upper
        assert sympy.simplify(swapped.diagonal() - self.T.diagonal()[:, [1, 0, 2]]).is_zero_matrix

    def test_the_step_applies_the_printed_rotation(self):
        form = SchurForm(np.arange(3), None, EXPRESSIONS.matrix(self.T.tolist()))
        result, U = approx_reorder(form, [1, 0, 2], EXPRESSIONS), self.printed()
        assert sympy.simplify(exact_roots(result.Q) - U.H).is_zero_matrix
        assert sympy.simplify(exact_roots(result.T) - U * self.T * U.H).is_zero_matrix


def diagonalised(n, leaf=1):
    """T = S D S^-1 and S f(D) S^-1, where S, D and the values of f are all symbols."""
    K, eigenvalues, values, above = field(f"l:{n}", f"f:{n}", f"s:{n * (n - 1) // 2}", leaf=leaf)
    N = K.matrix([[above.pop() if i < j else 0 for j in range(n)] for i in range(n)])
    identity = inverse = K.matrix(np.eye(n, dtype=int).tolist())
    for _ in range(n - 1):
        inverse = identity - N @ inverse
    T, F = (((identity + N) * K.matrix([d])) @ inverse for d in (eigenvalues, values))
    return K, T, F


class TestParlett:
    def test_formula_1_as_printed(self):
        _, t, f = diagonalised(4)
        for i, j in zip(*np.triu_indices(4, 1), strict=True):
            inner = sum(t[i, k] * f[k, j] - f[i, k] * t[k, j] for k in range(i + 1, j))
            assert f[i, j] == (t[i, j] * (f[j, j] - f[i, i]) + inner) / (t[j, j] - t[i, i])

    @pytest.mark.parametrize("leaf", [1, 4])
    @pytest.mark.parametrize(
        ("orders", "linked"),
        [
            ((1, 1, 1, 1, 1), ()),
            ((1, 1, 1, 1, 1), (0, 1, 2, 3)),
            ((2, 1, 2), (0, 1)),
            ((1, 2, 1, 1), (1,)),
            ((2, 3), ()),
        ],
    )
    def test_the_step_completes_f_from_its_band(self, orders, linked, leaf):
        K, T, expected = diagonalised(5, leaf)
        spans = [slice(*edges) for edges in pairwise(accumulate(orders, initial=0))]
        F = K.zeros(5, 5)
        for block in [(s, s) for s in spans] + [(spans[k], spans[k + 1]) for k in linked]:
            F[block] = expected[block]
        plan = SimpleNamespace(
            clusters=[SimpleNamespace(span=span) for span in spans],
            links=[SimpleNamespace(left=k) for k in linked],
        )
        assert (expected != F).any()
        parlett.complete(T, F, plan, K)
        assert (expected == F).all()


def at(coefficients, u):
    return sum(c * u**k for k, c in enumerate(coefficients))


class TestNewton:
    def test_divided_differences_are_the_symmetric_sums(self):
        _, z, f = field("z:4", "f:4")
        differences = newton.divided_differences(z, [[value] for value in f])
        assert len(differences) == 4
        for k, difference in enumerate(differences):
            others = [[z[i] - z[j] for j in range(k + 1) if j != i] for i in range(k + 1)]
            assert difference == sum(f[i] / prod(others[i]) for i in range(k + 1))

    @pytest.mark.parametrize("scale", [1, 4])
    def test_the_expanded_polynomial_interpolates(self, scale):
        K, z, f, (centre,) = field("z:3", "f:3", "c")
        p = diagonal.interpolate(z, [[value] for value in f], centre, scale, K)
        assert [at(p.coefficients, (node - centre) / scale) for node in z] == f
        assert all(at(p.omega, (node - centre) / scale) == 0 for node in z)

    def test_repeated_nodes_give_the_hermite_polynomial(self):
        K, (a, b, z), f, g = field("a b z", "f:3", "g:2")
        p = at(diagonal.interpolate([a, b], [f, g], 0, 1, K).coefficients, z).as_expr()
        for node, jet in ((a, f), (b, g)):
            for k, coefficient in enumerate(jet):
                derivative = p.diff(z.as_expr(), k).subs(z.as_expr(), node.as_expr())
                assert sympy.cancel(derivative / sympy.factorial(k)) == coefficient.as_expr()

    def test_the_polynomial_in_two_variables_interpolates_the_divided_difference(self):
        K, lam, mu, f, g = field("l:2", "m:2", "f:2", "g:2")
        left = diagonal.interpolate(lam, [[value] for value in f], -1, 2, K)
        right = diagonal.interpolate(mu, [[value] for value in g], 3, 1, K)
        c = superdiagonal.expand(superdiagonal.mixed_differences(left, right), left, right, K)
        for i, j in product(range(2), repeat=2):
            p = at([at(row, mu[j] - 3) for row in c], (lam[i] + 1) / 2)
            assert p == (f[i] - g[j]) / (lam[i] - mu[j])

    def test_one_table_gives_the_papers_tables_in_lambda_and_then_in_mu(self):
        # f is 1 / (w - z) for a symbol w. By Cauchy's formula those span every analytic f.
        K, lam, mu, (w,) = field("l:3", "m:2", "w")
        left, right = (
            diagonal.interpolate(z, [[1 / (w - x)] for x in z], 0, 1, K) for z in (lam, mu)
        )
        h = [[(1 / (w - x) - 1 / (w - y)) / (x - y) for x in lam] for y in mu]
        d = [newton.divided_differences(lam, [[value] for value in column]) for column in h]
        r = [newton.divided_differences(mu, [[d_j[i]] for d_j in d]) for i in range(3)]
        assert superdiagonal.mixed_differences(left, right).tolist() == r


class TestPatersonStockmeyer:
    @pytest.mark.parametrize("degree", range(26))
    def test_it_is_the_polynomial(self, degree):
        A, c = sympy.Symbol("A", commutative=False), sympy.symbols(f"c:{degree + 1}")
        powers = paterson_stockmeyer.Powers(EXPRESSIONS.matrix([[A]]), EXPRESSIONS)
        result = paterson_stockmeyer.evaluate(EXPRESSIONS.matrix([c])[0], powers, EXPRESSIONS)
        assert words(result) == at(c, A)

    def test_degree_15_takes_six_matrix_products(self):
        K, a, c = field("a:3", "c:16")
        A = K.matrix([a[:2], [0, a[2]]])
        F = paterson_stockmeyer.evaluate(K.matrix([c])[0], paterson_stockmeyer.Powers(A, K), K)
        assert K.products.count(((2, 2), (2, 2))) == 6
        assert F[0, 1] == a[1] * (at(c, a[0]) - at(c, a[2])) / (a[0] - a[2])


class TestOffDiagonalBlock:
    """§6: the block of f([[A, H], [0, B]]) at the place of H is f[1](A, B) <> H."""

    A, B, H = sympy.symbols("A B H", commutative=False)

    def diamond(self, coefficients):
        A, H, B = (EXPRESSIONS.matrix([[M]]) for M in (self.A, self.H, self.B))
        return words(superdiagonal.evaluate(EXPRESSIONS.matrix(coefficients), A, H, B, EXPRESSIONS))

    def test_the_step_sums_c_ij_times_a_to_the_i_h_b_to_the_j(self):
        c = sympy.symarray("c", (4, 3))
        terms = (c[i, j] * self.A**i * self.H * self.B**j for i, j in np.ndindex(4, 3))
        assert self.diamond(c.tolist()) == sum(terms)

    def test_for_a_polynomial_and_blocks_of_any_order(self):
        c, (lam, mu) = sympy.symbols("c:7"), sympy.symbols("lambda mu")
        h = sympy.Poly(sympy.cancel((at(c, lam) - at(c, mu)) / (lam - mu)), lam, mu)
        T, F = Matrix([[self.A, self.H], [0, self.B]]), sympy.zeros(2)
        for coefficient in reversed(c):
            F = (F * T + coefficient * sympy.eye(2)).expand()
        assert F[0, 1] == self.diamond([[h.nth(i, j) for j in range(6)] for i in range(6)])
        assert (F[0, 0], F[1, 1]) == (at(c, self.A), at(c, self.B))

    def test_for_any_f_when_the_nodes_are_the_eigenvalues(self):
        K, T, F = diagonalised(4)
        top, bottom = slice(0, 2), slice(2, 4)
        polynomials, shifted = [], []
        for span, centre in ((top, -1), (bottom, 1)):
            jets = [[value] for value in F.diagonal()[span]]
            polynomials.append(diagonal.interpolate(T.diagonal()[span], jets, centre, 2, K))
            powers = diagonal.shifted_powers(T[span, span], centre, 2, K)
            assert (diagonal.evaluate(polynomials[-1], powers, K) == F[span, span]).all()
            shifted.append(powers[1])
        c = superdiagonal.expand(superdiagonal.mixed_differences(*polynomials), *polynomials, K)
        block = superdiagonal.evaluate(c, shifted[0], T[top, bottom], shifted[1], K)
        assert (block == F[top, bottom]).all()
