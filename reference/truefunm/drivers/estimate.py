"""A guess, from LAPACK's Schur form, at the bits that method "schur" will lose."""

from truefunm.drivers.problem import Problem


def approx_schur_loss(problem: Problem) -> int:
    return 30 + min(problem.n, 64) + max(0, min(problem.approx_doubles[1], 4000))
