"""||f(T + E) - f(T)||, where T is the computed Schur factor and T + E = Q^-1 A Q.

See docs/proofs.md. Norms are infinity norms.
"""

from collections.abc import Sequence
from operator import mul

from flint import acb, acb_mat, arb

from truefunm.arithmetic.protocol import Array
from truefunm.bounds.balls import INFINITY, largest, upper
from truefunm.bounds.resolvent import Resolvent
from truefunm.functions.formula import Formula
from truefunm.steps.degree import Disc


def discs_on_diagonal(T: Array, f: Formula, radii: Sequence[arb]) -> list[Disc] | None:
    """A disc of at most the given radius around each eigenvalue, with f proved analytic on it."""

    def disc(centre: acb, radius: arb) -> Disc | None:
        for shrunk in (upper(radius), upper(radius / 2), upper(radius / 8), upper(radius / 64)):
            if shrunk > 0 and (size := f.disc_bound(centre, shrunk)) is not None:
                return Disc(centre, shrunk, size)
        return None

    discs = [disc(centre, radius) for centre, radius in zip(T.diagonal(), radii, strict=True)]
    return [d for d in discs if d] if all(discs) else None


def residual_bound(T: Array, E: acb_mat, discs: Sequence[Disc]) -> arb:
    """Bound ||f(T + E) - f(T)|| for every matrix in E, given a disc around each T[i, i].

    Outside the discs |(z - T)^-1| <= K. If eta = ||K |E||| < 1, then T + E has no eigenvalue
    there, and its resolvent differs from T's by at most ||K |E| K|| / (1 - eta). Integrate over
    the edge of the discs' union, which is made of arcs of their circles.
    """
    K = Resolvent(T, [disc.radius for disc in discs])
    sizes = [[z.abs_upper() for z in row] for row in E.tolist()]

    def norm_after(vector: Sequence[arb]) -> arb:
        """||K |E| v||."""
        return largest(K.times_bound([upper(sum(map(mul, row, vector), arb(0))) for row in sizes]))

    eta = norm_after([arb(1)] * len(T))
    if not eta < 1:
        return INFINITY
    weight = sum((disc.radius * disc.size for disc in discs), arb(0))
    return upper(weight * norm_after(K.row_sums_bound()) / (1 - eta))
