"""Matrix functions to any number of digits, with a proof."""

from truefunm.drivers.cond import cond
from truefunm.drivers.double import funm_double
from truefunm.drivers.frechet import divided_difference, frechet
from truefunm.drivers.funm import funm
from truefunm.drivers.multiple import funm_mpmath
from truefunm.drivers.pencil import pencil
from truefunm.drivers.rounded import funm_rounded
from truefunm.enclosure import Enclosure
from truefunm.errors import InputError, PrecisionError, TruefunmError, UndefinedError
from truefunm.explanation.result import Explanation
from truefunm.explanation.run import explain
from truefunm.inputs.files import load
from truefunm.inputs.matrix import ExactMatrix
from truefunm.symbolic import funm_symbolic

__all__ = [
    "Enclosure",
    "ExactMatrix",
    "Explanation",
    "InputError",
    "PrecisionError",
    "TruefunmError",
    "UndefinedError",
    "cond",
    "divided_difference",
    "explain",
    "frechet",
    "funm",
    "funm_double",
    "funm_mpmath",
    "funm_rounded",
    "funm_symbolic",
    "load",
    "pencil",
]
