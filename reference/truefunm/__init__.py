"""Matrix functions to any number of digits, with a proof."""

from truefunm.errors import InputError, PrecisionError, TruefunmError, UndefinedError

__all__ = [
    "InputError",
    "PrecisionError",
    "TruefunmError",
    "UndefinedError",
]
