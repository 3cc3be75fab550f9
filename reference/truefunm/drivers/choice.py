"""Which method runs."""

from truefunm.drivers.exponential import Exponential
from truefunm.drivers.guarded import Guarded
from truefunm.drivers.hermite import Hermite
from truefunm.drivers.problem import Method, Problem
from truefunm.drivers.schur import Schur
from truefunm.errors import InputError
from truefunm.inputs.matrix import ExactMatrix
from truefunm.steps.arrange import Settings

METHODS = ("auto", "schur", "hermite")

# Empirical, from tests/benchmarks.
_HERMITE_ORDER = 20
_HERMITE_HEIGHT = 6000  # order times height, in bits
_ARB_SIZE = 40  # log2 of the largest entry
_ARB_TRIANGULAR_ORDER = 64


def choose(problem: Problem, method: str, settings: Settings) -> Method:
    """The method of that name. "auto" takes the one that is expected to be fastest."""
    exact = isinstance(problem.A, ExactMatrix)
    if method == "hermite":
        if not exact:
            raise InputError('method "hermite" needs a matrix of rational numbers: use "schur"')
        return Hermite(problem)
    if method == "auto" and settings == Settings():
        if problem.f.is_exp and _suits_arb(problem):
            return Exponential(problem)
        if exact and problem.n <= _HERMITE_ORDER and problem.n * problem.height <= _HERMITE_HEIGHT:
            return Hermite(problem)
    schur = Schur(problem, settings)
    if not exact:
        return schur
    return Guarded(schur, Hermite(problem), may_switch=method == "auto" and settings == Settings())


def _suits_arb(problem: Problem) -> bool:
    large_triangle = problem.n > _ARB_TRIANGULAR_ORDER and problem.is_triangular
    return problem.approx_doubles[1] <= _ARB_SIZE and not large_triangle
