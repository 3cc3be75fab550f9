"""`funm_double` and `funm_mpmath`: the paper's steps with no bounds around them."""

from typing import TYPE_CHECKING, Any

import numpy as np
from flint import acb, arb, ctx
from numpy.typing import NDArray

from truefunm.arithmetic import convert, objects
from truefunm.arithmetic.protocol import Arithmetic, Array
from truefunm.bounds.balls import power_of_two
from truefunm.drivers.options import checked_digits, checked_settings
from truefunm.drivers.problem import bits_for
from truefunm.errors import InputError
from truefunm.functions.approximate import as_approximate
from truefunm.functions.protocol import ScalarFunction
from truefunm.inputs.matrix import DoubleMatrix, Matrix, enclose, support
from truefunm.inputs.objects import as_matrix
from truefunm.state import precision
from truefunm.steps import nodes, parlett
from truefunm.steps.arrange import Settings, Spectrum
from truefunm.steps.band import interpolate_band
from truefunm.steps.reorder import approx_reorder
from truefunm.steps.schur import approx_schur, transform_back

if TYPE_CHECKING:
    import mpmath

_ROUNDS = 6


@precision(64)
def funm_double(
    A: Any, f: Any, *, rho: float | None = None, degree: int | None = None
) -> NDArray[Any]:
    """f(A) as the paper computes it: matrices in doubles, scalars in raised precision. Unproved.

    f may also be any callable that works on mpmath's numbers.

    >>> funm_double([[2, 1], [0, 2]], "x**3")
    array([[ 8., 12.],
           [ 0.,  8.]])
    """
    from truefunm.arithmetic.double import DOUBLE

    settings, function, matrix = checked_settings(rho, degree), as_approximate(f), as_matrix(A)
    D = matrix.array if isinstance(matrix, DoubleMatrix) else convert.to_doubles(enclose(matrix))
    if not np.isfinite(D).all():
        raise InputError("an entry of A is too large for a double: use funm or funm_mpmath")
    if not len(D):
        return np.zeros((0, 0))
    with np.errstate(all="ignore"):
        F, real = _approx_funm(D, DoubleMatrix(D), function, settings, 53, DOUBLE)
    return np.ascontiguousarray(F.real if real else F.astype(complex))


@precision(64)
def funm_mpmath(
    A: Any, f: Any, *, digits: int = 30, rho: float | None = None, degree: int | None = None
) -> "mpmath.matrix":
    """f(A) by the whole algorithm in mpmath, the Schur form by its QR algorithm. Unproved.

    The precision is raised until two runs agree to `digits` digits of the largest entry.
    f may also be any callable that works on mpmath's numbers.

    >>> import mpmath
    >>> F = funm_mpmath([[0, 1], [-1, 0]], lambda z: mpmath.exp(z), digits=40)
    >>> mpmath.nstr(F[0, 1], 40)
    '0.8414709848078965066525023216302989996226'
    """
    from mpmath import mp

    from truefunm.arithmetic.multiple import MPMATH

    goal, settings = bits_for(checked_digits(digits)) + 4, checked_settings(rho, degree)
    function, matrix = as_approximate(f), as_matrix(A)
    n = matrix.shape[0]
    if n == 0:
        return mp.matrix(0, 0)
    bits, previous = goal + 24 + 2 * n, None
    for round_ in range(_ROUNDS):
        with MPMATH.working(bits):
            entries = objects.array(map(MPMATH.from_ball, enclose(matrix).entries()), n, n)
            F, real = _approx_funm(entries, matrix, function, settings, bits, MPMATH)
            result = mp.matrix([[mp.re(z) if real else z for z in row] for row in F.tolist()])
            size = mp.mnorm(result, 1)
            if previous is not None and mp.mnorm(result - previous, 1) <= mp.ldexp(size, -goal):
                break
        previous, bits = result, bits + (bits if round_ else 16)
    return result


def _approx_funm(
    A: Array,
    matrix: Matrix,
    f: ScalarFunction,
    settings: Settings,
    bits: int,
    arithmetic: Arithmetic,
) -> tuple[Array, bool]:
    """f(A), and whether its imaginary part is only rounding. A holds the entries of `matrix`."""
    size = arithmetic.approx_doubles(A)[1]
    form = approx_schur(A, support(matrix), arithmetic)
    if form.Q is not None:
        _snap_to_axes(form.T, power_of_two(size - bits + 2) * len(A), arithmetic)
    spectrum = Spectrum.of(form, f, size, arithmetic)
    parts = spectrum.partition(f, settings.rho)
    form = approx_reorder(form, parts.order, arithmetic)
    plan = nodes.plan(form.T, parts, spectrum.reaches, f, settings.degree, bits, arithmetic)
    F = interpolate_band(form.T, plan, f, arithmetic).F
    F = F.astype(np.result_type(F, form.T))
    parlett.complete(form.T, F, plan, arithmetic)
    F = transform_back(form, F, None if form.Q is None else form.Q.conj().T, arithmetic)
    return F, matrix.is_real and (F.dtype == float or _looks_real(f, spectrum))


def _snap_to_axes(T: Array, noise: arb, arithmetic: Arithmetic) -> None:
    """Put an eigenvalue that rounding moved off an axis back, where a cut gives it its side."""
    for i, z in enumerate(map(arithmetic.point, T.diagonal())):
        if abs(z) > 1024 * noise and (abs(z.imag) < noise or abs(z.real) < noise):
            T[i, i] = arithmetic.from_ball(acb(z.real) if abs(z.imag) < noise else acb(0, z.imag))


def _looks_real(f: ScalarFunction, spectrum: Spectrum) -> bool:
    """Whether f(conj z) = conj f(z) near each eigenvalue, or at it if there is no disc."""
    for point, reach in zip(spectrum.points, spectrum.reaches, strict=True):
        z = (point + reach * acb(0.11, 0.07)).mid()
        (value,), (mirrored,) = f.taylor(z, 1), f.taylor(z.conjugate(exact=True), 1)
        if abs(value - mirrored.conjugate()) > abs(value) * power_of_two(12 - ctx.prec):
            return False
    return True
