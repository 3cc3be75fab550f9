"""All roots of a rational polynomial q of degree d, from guesses, by Newton's method.

q'(z) / q(z) is the sum of 1 / (z - root), so some root is within d |q(z) / q'(z)| of z. If d such
discs are disjoint, each holds exactly one root, and one with a real centre holds a real root.
"""

from collections.abc import Iterable
from itertools import combinations

from flint import acb, acb_poly, arb, ctx, fmpq_poly

from truefunm.bounds.balls import box, power_of_two
from truefunm.state import precision


def isolate(q: fmpq_poly, guesses: Iterable[acb]) -> list[acb] | None:
    """Disjoint balls around the roots, the real ones exactly real; None if the guesses fail."""
    d, bits = q.degree(), ctx.prec
    with precision(bits + 4 * d + 32):
        p = acb_poly([acb(c) for c in q.coeffs()])
        slope = p.derivative()
        boxes: list[acb] = []
        for guess in guesses:
            if not guess.imag < 0 and (z := _newton(p, slope, guess, bits)) is not None:
                found = box(z, root_distance_bound(p, slope, z))
                if found.is_finite() and not any(map(found.overlaps, boxes)):
                    boxes += [found] if z.imag.is_zero() else [found, found.conjugate()]
        if len(boxes) != d or any(a.overlaps(b) for a, b in combinations(boxes, 2)):
            return None
        return [acb(z.real) if z.imag.mid().is_zero() else z for z in boxes]


def root_distance_bound(p: acb_poly, slope: acb_poly, z: acb) -> arb:
    """Bound the distance from z to the nearest root of p, whose derivative is `slope`."""
    return p.degree() * abs(p(z) / slope(z))


def _newton(p: acb_poly, slope: acb_poly, z: acb, bits: int) -> acb | None:
    # The last step squares the error, so half the bits show convergence.
    tolerance = power_of_two(-bits // 2 - 16)
    for _ in range(bits.bit_length()):
        step = (p(z).mid() / slope(z).mid()).mid()
        z = (z - step).mid()
        if abs(step) <= tolerance * abs(z):
            return z
    return None
