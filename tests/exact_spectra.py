"""Spectral facts about a floating-point matrix, decided in exact arithmetic."""

import numpy as np
from flint import ctx, fmpq, fmpq_mat


def rational(A):
    """A itself, or for complex A its real form, which has the eigenvalues of A and of conj(A)."""
    if A.imag.any():
        A = np.block([[A.real, -A.imag], [A.imag, A.real]])
    return fmpq_mat(*A.shape, [fmpq(*x.as_integer_ratio()) for x in A.real.ravel().tolist()])


def spectrum(A):
    """Pairs of a ball and a multiplicity. A real eigenvalue has imaginary part exactly 0."""
    M = rational(A)
    # Isolating a tight cluster of roots is slow, unless it lies around 0.
    mean = sum(M[i, i] for i in range(M.nrows())) / M.nrows()
    shift = mean if abs(A - float(mean) * np.eye(len(A))).max() < 1e-3 * abs(float(mean)) else 0
    with ctx.workprec(200):
        return [(z + shift, k) for z, k in (M - shift * M**0).charpoly().complex_roots()]


def is_diagonalisable(A):
    """Whether the squarefree part of the characteristic polynomial annihilates A."""
    M = rational(A)
    p, value = M.charpoly(), M * 0
    for coefficient in reversed((p // p.gcd(p.derivative())).coeffs()):
        value = value * M + coefficient * M**0
    return not any(value.entries())
