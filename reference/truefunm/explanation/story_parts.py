"""What the stories of both methods have in common."""

from collections.abc import Iterator

from truefunm.explanation.document import Listing, Part, Picture, aligned, short
from truefunm.explanation.numbers import Data

_FEW = 4  # clusters whose polynomials the terminal still shows
_TERMS = 4  # and how many of their terms


def spectrum(data: Data) -> Picture:
    """The picture of the spectrum."""
    if any(view["singular_cells"] for view in data["views"].values()):
        analytic = (
            "f is proved analytic outside the red cells. They cover its cuts and poles, and any "
            "place where f could not be bounded on a whole cell."
        )
    else:
        analytic = "f is proved analytic everywhere in view."
    return Picture("spectrum", f"The spectrum, a colour to a cluster. {analytic}")


def curves(data: Data) -> Picture:
    """The picture of the interpolation errors."""
    kinds = {data["clusters"][curve["cluster"]]["kind"] for curve in data["curves"]}
    said = ["|f(z) - p(z)| on a path through the nodes."]
    if len(data["curves"]) < len(data["clusters"]):
        said.append("The clusters with the largest remainders, or highest degrees, are shown.")
    if kinds - {"eigenvalues"}:
        said.append("A block's bound must also allow for the entries above its diagonal.")
    if "eigenvalues" in kinds:
        said.append("If the nodes are the eigenvalues, the error elsewhere never reaches f(A).")
    return Picture("interpolation", " ".join(said))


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
