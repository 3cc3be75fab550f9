"""The benchmark's matrices, and each row's work beside its peer's."""

from collections.abc import Callable
from dataclasses import dataclass

import mpmath
import numpy as np
import scipy.linalg
from flint import acb_mat, arb, arb_mat, ctx

from truefunm import funm, funm_double, funm_rounded
from truefunm_oracle import gallery, judge

DIGITS = 50


def dense(n):
    """F^-1 G, with F and G random positive definite."""
    X = np.random.default_rng(0).standard_normal((2, n, 2 * n))
    return np.linalg.solve(X[0] @ X[0].T, X[1] @ X[1].T)


def triangular(n):
    return gallery.get("paper", n)


def defective(n):
    """Exactly: Jordan blocks of order 4, in the basis of a Hadamard matrix."""
    J = scipy.linalg.block_diag(*[(1 + k / 4) * np.eye(4) + np.eye(4, k=1) for k in range(n // 4)])
    H = scipy.linalg.hadamard(n)
    return H @ J @ H / n


def digits_of(M):
    entries = M.entries()
    assert all(z.is_finite() for z in entries)
    radius, size = max(z.rad() for z in entries), max(z.abs_lower() for z in entries)
    return float((size / radius).log() / arb.const_log10())


def arb_exp(A):
    return arb_mat(A.tolist()).exp()


def eig_log(A):
    values, W, V = acb_mat(A.tolist()).eig(left=True, right=True)
    logs = [z.log() for z in values]
    return acb_mat([[v * y for v, y in zip(row, logs, strict=True)] for row in V.tolist()]) * W


def at_fifty_digits(peer):
    """The peer at the least precision, within a few bits, that proves as many digits as we do."""

    def prepare(A):
        with ctx.workprec(400):
            bits = 400 - int((digits_of(peer(A)) - DIGITS) * 3.32)
        while True:
            with ctx.workprec(bits):
                if digits_of(peer(A)) >= DIGITS:
                    return ctx.workprec(bits)(lambda: acb_mat(peer(A)))
            bits += 3

    return prepare


def in_mpmath(peer):
    return lambda A: mpmath.workdps(DIGITS)(lambda: peer(mpmath.matrix(A.tolist())))


def proved(f, **options):
    return lambda A: lambda: funm(A, f, **{"digits": DIGITS, **options})


def passing_judge(A):
    X = funm_rounded(A, "exp")
    return lambda: judge(A, "exp", X)


def meets_peer(A, ours, theirs):
    return digits_of(ours.balls) >= DIGITS and ours.balls.overlaps(theirs)


def is_logarithm(A, ours, theirs):
    with ctx.workprec(256):
        return digits_of(ours.balls) >= DIGITS and ours.balls.exp().contains(acb_mat(A.tolist()))


def commutes(A, ours, theirs):
    """For sizes at which a second proof would take longer than all the rest."""
    with ctx.workprec(256):
        M = acb_mat(A.tolist())
        return digits_of(ours.balls) >= DIGITS and (M * ours.balls).overlaps(ours.balls * M)


def is_accurate(A, ours, theirs):
    F = funm(A, "exp", digits=20).to_numpy()
    return np.abs(ours - F).max() < 1e-11 * np.abs(F).max()


@dataclass(frozen=True)
class Case:
    """`ours` and `peer` take A and return the call that is timed."""

    work: str
    matrix: Callable
    n: int
    ours: Callable
    check: Callable
    peer_name: str = ""
    peer: Callable | None = None
    product_bits: int = 200


ARB = "`arb_mat.exp`", at_fifty_digits(arb_exp)
EIG = "`acb_mat.eig`, V·f(D)·V⁻¹", at_fifty_digits(eig_log)
LOGM, EXPM = ("`mpmath.logm`", in_mpmath(mpmath.logm)), ("`mpmath.expm`", in_mpmath(mpmath.expm))
SCIPY = "`scipy.linalg.funm`", lambda A: lambda: scipy.linalg.funm(A, np.exp, disp=False)
SCHUR_EXP, SCHUR_LOG = proved("exp", method="schur"), proved("log", method="schur")

ROWS = [
    Case("triangular exp, schur", triangular, 256, SCHUR_EXP, meets_peer, *ARB),
    Case("triangular exp, schur, `rho=2`", triangular, 256, proved("exp", rho=2), meets_peer, *ARB),
    Case("dense log, schur", dense, 128, SCHUR_LOG, meets_peer, *EIG),
    Case("dense log, auto", dense, 16, proved("log"), is_logarithm, *LOGM),
    Case("dense log, auto", dense, 16, proved("log"), meets_peer, *EIG),
    *(
        Case("dense exp, auto", dense, n, proved("exp"), meets_peer, *ARB)
        for n in (8, 16, 32, 64, 128)
    ),
    Case("dense exp, schur", dense, 128, SCHUR_EXP, meets_peer, *ARB),
    Case(
        "a passing `judge`, exp",
        dense,
        6,
        passing_judge,
        lambda A, ours, _: ours.status == "pass",
        *EXPM,
    ),
    Case(
        "`funm_double`, triangular exp",
        triangular,
        256,
        lambda A: lambda: funm_double(A, "exp"),
        is_accurate,
        *SCIPY,
    ),
    Case("defective log, schur", defective, 64, SCHUR_LOG, is_logarithm),
    Case("defective log, auto", defective, 64, proved("log"), is_logarithm),
    Case("dense log, schur", dense, 256, SCHUR_LOG, commutes),
    Case("triangular exp, schur", triangular, 512, SCHUR_EXP, commutes),
    Case(
        "dense log, schur, 1000 digits",
        dense,
        10,
        proved("log", method="schur", digits=1000),
        is_logarithm,
        product_bits=3400,
    ),
]

ORDERS = (25, 50, 100, 175, 250)
SERIES = [
    [Case("dense log, schur", dense, n, SCHUR_LOG, commutes) for n in ORDERS],
    [Case("triangular exp, schur", triangular, n, SCHUR_EXP, commutes) for n in ORDERS],
]
