"""What the gallery knows about a matrix, and the table that holds it."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

MAX_ORDER = 2048

TAGS = {
    "complex": "some entry is not real",
    "integer": "every entry is a real integer",
    "symmetric": "real and equal to its transpose",
    "hermitian": "equal to its conjugate transpose",
    "positive-definite": "Hermitian with positive eigenvalues",
    "normal": "commutes with its conjugate transpose",
    "non-normal": "does not commute with its conjugate transpose",
    "triangular": "upper or lower triangular",
    "tridiagonal": "zero outside the three central diagonals",
    "real-spectrum": "every eigenvalue is real",
    "positive-spectrum": "every eigenvalue is real and positive",
    "complex-spectrum": "some eigenvalue is not real",
    "repeated": "some eigenvalue is multiple",
    "defective": "not diagonalisable",
    "nilpotent": "every eigenvalue is 0",
    "singular": "some eigenvalue is 0",
    "ill-conditioned": "invertible, with ||A|| ||A^-1|| above 1e8 in the Frobenius norm",
    "badly-scaled": "its entries that are not 0 span a factor of 1e8 or more",
    "markov": "generates a Markov chain: rows sum to 0, and no entry off the diagonal is negative",
}

Builder = Callable[[int], ArrayLike]


@dataclass(frozen=True)
class Entry:
    """A named matrix, or a family with one matrix for each order."""

    name: str
    summary: str
    tags: frozenset[str]  # exactly those that hold at the default order
    order: int  # the default
    max_order: int | None  # None for a single matrix
    build: Builder


ENTRIES: dict[str, Entry] = {}


def family(
    tags: str, *, order: int = 8, max_order: int = MAX_ORDER
) -> Callable[[Builder], Builder]:
    """Enter a function of the order under its own name, with its docstring as the summary."""

    def enter(build: Builder) -> Builder:
        name, summary = build.__name__.replace("_", "-"), build.__doc__ or ""
        ENTRIES[name] = Entry(name, summary, frozenset(tags.split()), order, max_order, build)
        return build

    return enter


def single(name: str, summary: str, tags: str, rows: list[list[float]]) -> None:
    """Enter a matrix that has one order only."""
    ENTRIES[name] = Entry(name, summary, frozenset(tags.split()), len(rows), None, lambda n: rows)
