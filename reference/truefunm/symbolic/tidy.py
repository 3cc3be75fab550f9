"""Rewritings that shorten a result. Each is an identity for all complex values."""

from collections.abc import Callable

import sympy
from sympy import I, cos, cosh, exp, sin, sinh

from truefunm.symbolic.limits import Expr, is_small

_SHORT = 400
# g(u + i v)
_ADDITION: dict[type, Callable[[Expr, Expr], Expr]] = {
    exp: lambda u, v: exp(u) * (cos(v) + I * sin(v)),
    cos: lambda u, v: cos(u) * cosh(v) - I * sin(u) * sinh(v),
    sin: lambda u, v: sin(u) * cosh(v) + I * cos(u) * sinh(v),
    cosh: lambda u, v: cosh(u) * cos(v) + I * sinh(u) * sin(v),
    sinh: lambda u, v: sinh(u) * cos(v) + I * cosh(u) * sin(v),
}


def multiplied_out(z: Expr) -> Expr:
    """z as a sum of products, if it is short. What stands inside a function is left alone."""
    if not is_small(z, _SHORT):
        return z
    inner = z.atoms(sympy.Function) | {p for p in z.atoms(sympy.Pow) if not p.exp.is_number}
    hidden = {part: sympy.Dummy() for part in inner}
    expanded = sympy.expand(z.xreplace(hidden), power_base=False, power_exp=False)
    return expanded.xreplace({dummy: part for part, dummy in hidden.items()})


def paired(z: Expr) -> Expr:
    """A sum over two roots, in real terms if I cancels: cos(t) for (exp(I t) + exp(-I t)) / 2."""
    if z.has(I) and is_small(z, _SHORT):
        split = multiplied_out(z.replace(lambda part: part.has(I), _split))
        for unit in (sympy.S.One, I):
            if not (real := sympy.expand_mul(split / unit, deep=False)).has(I):
                return unit * real
    return multiplied_out(z)


def _split(z: Expr) -> Expr:
    if type(z) in _ADDITION:
        argument = sympy.expand_mul(z.args[0])
        v = argument.coeff(I)
        return _ADDITION[type(z)](sympy.expand_mul(argument - I * v), v)
    if (z.is_Pow or isinstance(z, sympy.log)) and z.is_number and not z.args[0].has(sympy.Function):
        real, imag = z.as_real_imag()
        return real + I * imag
    return z


def cancelled(z: Expr) -> Expr:
    """An entry of a rational function of A, from which the roots cancel."""
    if not is_small(z, _SHORT):
        return z
    top, bottom = map(multiplied_out, sympy.together(z).as_numer_denom())
    if not all(is_small(part, _SHORT) for part in (top, bottom)):
        return z
    return (
        multiplied_out(sympy.radsimp(top / bottom)) if z.is_number else sympy.cancel(top / bottom)
    )
