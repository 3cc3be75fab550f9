"""What the stories of both methods have in common."""

from collections.abc import Iterator

from truefunm.explanation.document import Listing, Part, Picture, aligned, short
from truefunm.explanation.numbers import Data

_FEW = 4  # clusters whose polynomials the terminal still shows
_TERMS = 4  # and how many of their terms

SPECTRUM = Picture(
    "spectrum",
    "The spectrum, a colour to a cluster. Outside the red cells f is proved analytic, and a "
    "bound needs that on all of its disc.",
)
CURVES = Picture(
    "interpolation",
    "|f(z) - p(z)| on a path through the nodes, for the clusters with the largest remainders or "
    "the highest degrees. A block's bound can be far above the scalar one, since it allows for "
    "the entries off the diagonal. With the eigenvalues as nodes, the error between them never "
    "reaches the matrix.",
)


def polynomials(data: Data) -> Iterator[Part]:
    """The first terms of a few polynomials, then all their nodes and coefficients."""
    clusters = data["clusters"]
    if len(clusters) <= _FEW:
        yield Listing("Polynomials", [_opening(k, c) for k, c in enumerate(clusters, 1)])
    lines = []
    for k, cluster in enumerate(clusters, 1):
        nodes = [node["point"] for node in cluster["nodes"] for _ in range(node["repeats"])]
        terms = enumerate(zip(nodes, cluster["coefficients"], strict=True))
        rows = [[str(i), short(node), short(c)] for i, (node, c) in terms]
        lines += [f"p{k}{_variable(cluster)}"]
        lines += [*aligned([["i", "node i", "coefficient of u^i"], *rows]), ""]
    yield Listing("All nodes and coefficients", lines[:-1], essential=False)


def _opening(k: int, cluster: Data) -> str:
    powers = ["", " u", *(f" u^{i}" for i in range(2, _TERMS))]
    terms = [_factor(c) + power for c, power in zip(cluster["coefficients"], powers, strict=False)]
    total = " + ".join(terms + ["..."] * (cluster["degree"] >= _TERMS)).replace("+ -", "- ")
    return f"p{k} = {total}{_variable(cluster)}"


def _variable(cluster: Data) -> str:
    if cluster["degree"] == 0:
        return ""
    centre, scale = _factor(cluster["centre"]), short(cluster["scale"])
    shifted = "z" if centre == "0" else f"z - {centre}".replace("- -", "+ ")
    return f", u = {shifted}" if scale == "1" else f", u = ({shifted}) / {scale}"


def _factor(value: list[str]) -> str:
    text = short(value)
    return f"({text})" if text.endswith("i") else text
