"""Method "hermite", the definition: f(A) = p(A), where p has f's Taylor terms on the spectrum."""

import logging
from dataclasses import dataclass
from functools import cached_property

from flint import acb, acb_mat, arb

from truefunm.arithmetic.ball import BALL
from truefunm.arithmetic.convert import pack, unpack
from truefunm.drivers.eigenvalues import ExactSpectrum
from truefunm.drivers.jets import Jet, jets
from truefunm.drivers.problem import Problem, Unproved
from truefunm.functions.algebraic import Undecided
from truefunm.inputs.matrix import enclose
from truefunm.steps import diagonal
from truefunm.steps.diagonal import Polynomial
from truefunm.steps.paterson_stockmeyer import Powers

log = logging.getLogger("truefunm")


@dataclass
class Hermite:
    """For an exact matrix."""

    problem: Problem
    name = "hermite"

    @cached_property
    def spectrum(self) -> ExactSpectrum:
        return ExactSpectrum(self.problem)

    def approx_loss(self, bits: int) -> int:
        return 16 + 5 * self.problem.n

    def jets(self, *, times: int = 1) -> list[Jet]:
        """The values of f on the spectrum. Raises `UndefinedError` if one does not exist."""
        log.info("exact eigenvalues")
        try:
            eigenvalues = self.spectrum.eigenvalues()
        except Undecided:
            raise Unproved("the eigenvalues were not told from their conjugates") from None
        eigenvalues.sort(key=lambda e: e.point.ball.mid().abs_upper())
        return jets(self.problem.f, eigenvalues, times=times)

    def interpolate(self, found: list[Jet]) -> tuple[Polynomial, Powers]:
        """p, and the powers of A, both around a point amid the spectrum."""
        log.info("interpolation")
        points = [jet.point for jet in found]
        centre = min(points, key=acb.abs_upper).mid()
        centre = acb(centre.real) if self.problem.A.is_real else centre
        p = diagonal.interpolate(points, [jet.terms for jet in found], centre, arb(1), BALL)
        return p, diagonal.shifted_powers(unpack(enclose(self.problem.A)), centre, arb(1), BALL)

    def enclose(self) -> acb_mat:
        found = self.jets()
        p, powers = self.interpolate(found)
        if self.problem.is_real and all(jet.symmetric for jet in found):
            p.coefficients[:] = [acb(c.real) for c in p.coefficients]
        return pack(diagonal.evaluate(p, powers, BALL))
