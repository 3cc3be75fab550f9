"""Method "schur": the paper's steps in balls, with the bounds around them. See docs/proofs.md."""

import logging
from dataclasses import dataclass, field

from flint import acb, acb_mat, arb, arb_mat, ctx

from truefunm.arithmetic.ball import BALL
from truefunm.arithmetic.convert import pack, unpack
from truefunm.arithmetic.protocol import Array
from truefunm.bounds import remainder, residual
from truefunm.bounds.balls import approx_text, is_finite, widened
from truefunm.drivers.estimate import approx_schur_loss
from truefunm.drivers.problem import NotAnalytic, Problem, Unproved
from truefunm.inputs.matrix import enclose
from truefunm.steps import parlett
from truefunm.steps.arrange import Arrangement, Settings, Spectrum, arrange
from truefunm.steps.band import Band, interpolate_band
from truefunm.steps.degree import Disc
from truefunm.steps.schur import SchurForm, approx_schur, transform_back

log = logging.getLogger("truefunm")


@dataclass(frozen=True)
class Record:
    """What one attempt did, for `explain`."""

    bits: int
    first: SchurForm  # before reordering
    spectrum: Spectrum
    arrangement: Arrangement
    band: Band  # its F has been completed
    remainders: dict[tuple[int, int], arb]
    discs: list[Disc]  # those of the residual bound; none if there is no residual
    E: acb_mat | None
    residual: arb
    inverse: Array | None


@dataclass
class Schur:
    """Keeps the record of its last attempt."""

    problem: Problem
    settings: Settings = field(default_factory=Settings)
    record: Record | None = None
    name = "schur"

    def approx_loss(self, bits: int) -> int:
        return approx_schur_loss(self.problem)

    def enclose(self) -> acb_mat:
        problem, f, self.record = self.problem, self.problem.f, None
        A = enclose(problem.A)
        log.info("Schur form")
        first = approx_schur(unpack(A.mid()), problem.support, BALL)
        spectrum = Spectrum.of(first, f, problem.approx_doubles[1], BALL)
        singular = [z for z, r in zip(spectrum.points, spectrum.reaches, strict=True) if r == 0]
        if singular and first.Q is not None:
            raise _not_analytic(singular[0])
        log.info("clusters and nodes")
        arrangement = arrange(first, spectrum, f, self.settings, ctx.prec, BALL)
        form, plan = arrangement.form, arrangement.plan
        T = form.T

        log.info("Schur residual")
        inverse, E = _similarity(pack(form.permuted(unpack(A))), form)
        discs: list[Disc] = []
        error = arb(0)
        if E is not None:
            radii = [spectrum.reaches[i] / 2 for i in arrangement.order]
            discs, error = self._residual_bound(T, E, radii, singular)

        log.info("interpolation")
        band = interpolate_band(T, plan, f, BALL)
        remainders = remainder.remainder_bounds(T, plan, band)
        if singular and not is_finite(pack(band.F)):
            raise _not_analytic(singular[0])
        # A real A has a real f(A) if no eigenvalue is on a cut, which the discs show.
        real = problem.is_real and (bool(discs) or all(map(f.is_analytic, spectrum.points)))
        real_T = real and _is_real(T)
        if real_T:
            band.F[:] = unpack(acb_mat(pack(band.F).real))
        remainder.add_remainders(band.F, plan, remainders, real=real_T)
        log.info("Parlett's recurrence")
        parlett.complete(T, band.F, plan, BALL)

        log.info("back to A")
        real_E = real_T and (form.Q is None or _is_real(form.Q))
        F = unpack(widened(pack(band.F), error, real=real_E))
        result = pack(transform_back(form, F, inverse, BALL))
        self.record = Record(
            ctx.prec, first, spectrum, arrangement, band, remainders, discs, E, error, inverse
        )
        return acb_mat(result.real) if real else result

    def _residual_bound(
        self, T: Array, E: acb_mat, radii: list[arb], singular: list[acb]
    ) -> tuple[list[Disc], arb]:
        # No precision shrinks a measured matrix's residual, so its discs are worth choosing well.
        factors = (1, 1.9, 0.5, 0.25, 4, 0.06, 16, 0.004) if self.problem.is_measured else (1,)
        found = [residual.discs_on_diagonal(T, self.problem.f, [r * k for r in radii]) for k in factors]
        bounds = [(discs, residual.residual_bound(T, E, discs)) for discs in found if discs]
        if not bounds:
            raise _not_analytic(singular[0] if singular else T[0, 0])
        discs, bound = min(bounds, key=lambda pair: pair[1])
        if not bound.is_finite():
            cause = "the balls of A are" if self.problem.is_measured else "the Schur residual is"
            raise Unproved(f"{cause} too wide to keep the eigenvalues where f is known")
        return discs, bound


def _similarity(A: acb_mat, form: SchurForm) -> tuple[Array | None, acb_mat | None]:
    """Enclose Q^-1, and E = Q^-1 A Q - T. None stands for the identity, and for zero."""
    T = pack(form.T)
    if form.Q is None:
        return None, None if A == T else A - T
    Q, n = pack(form.Q), len(form.T)
    try:
        inverse = Q.solve(acb_mat(n, n, 1), algorithm="precond")
    except ZeroDivisionError:
        raise Unproved("the Schur basis was not proved invertible") from None
    return unpack(inverse), inverse * (A * Q - Q * T)


def _is_real(M: Array) -> bool:
    return pack(M).imag == arb_mat(*M.shape)


def _not_analytic(z: acb) -> NotAnalytic:
    return NotAnalytic(f"an eigenvalue near {approx_text(z)} may be on a cut or a singularity of f")
