"""From a Schur form to a plan: cluster, reorder, choose the nodes (steps 2 to 5 of §7)."""

from dataclasses import dataclass

from flint import acb, arb

from truefunm.arithmetic.protocol import Arithmetic
from truefunm.bounds.balls import approx_log2
from truefunm.functions.protocol import ScalarFunction
from truefunm.steps import clusters, nodes
from truefunm.steps.reach import reaches
from truefunm.steps.reorder import approx_reorder
from truefunm.steps.schur import SchurForm


@dataclass(frozen=True)
class Settings:
    """The paper's two parameters. None leaves the choice to f, the matrix and the precision."""

    rho: arb | None = None
    degree: int | None = None


@dataclass(frozen=True)
class Spectrum:
    """The diagonal of T, and how far from each entry f is analytic and tame."""

    points: list[acb]
    reaches: list[arb]

    @staticmethod
    def of(form: SchurForm, f: ScalarFunction, size: int, arithmetic: Arithmetic) -> "Spectrum":
        """For a matrix of size 2^size."""
        points = [arithmetic.point(t) for t in form.T.diagonal()]
        return Spectrum(points, reaches(f, points, size))


@dataclass(frozen=True)
class Arrangement:
    """A reordered Schur form, with the plan for f(T)."""

    form: SchurForm
    order: list[int]  # the eigenvalues' old places
    plan: nodes.Plan


def arrange(
    form: SchurForm,
    spectrum: Spectrum,
    f: ScalarFunction,
    settings: Settings,
    bits: int,
    arithmetic: Arithmetic,
) -> Arrangement:
    """Prepare f(T) to about `bits` bits."""
    points, room = spectrum.points, spectrum.reaches
    if settings.rho is not None:
        # A width that was asked for yields only to a singularity.
        room = reaches(f, points, int(approx_log2(settings.rho)), tame=False)
    parts = clusters.partition(points, clusters.widths(points, room, settings.rho))
    form = approx_reorder(form, parts.order, arithmetic)
    plan = nodes.plan(form.T, parts, spectrum.reaches, f, settings.degree, bits, arithmetic)
    return Arrangement(form, parts.order, plan)
