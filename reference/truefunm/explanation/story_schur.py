"""The steps of method "schur", in words. Sections are those of the paper."""

from collections.abc import Iterator

from truefunm.explanation.document import (
    Heading,
    Listing,
    Part,
    Picture,
    Table,
    aligned,
    counted,
    short,
)
from truefunm.explanation.numbers import Data, read_number
from truefunm.explanation.story_parts import curves, polynomials, spectrum

_SMALL = 6  # the order up to which the terminal shows T
_KINDS = {
    "chebyshev": "Chebyshev nodes are the paper's rule, and Cauchy's estimate on a disc around "
    "the cluster bounds the remainder.",
    "taylor": "A very narrow cluster takes the Taylor polynomial at its centre, and Cauchy's "
    "estimate on a disc around it bounds the remainder.",
    "eigenvalues": "With the eigenvalues as nodes (the paper's Remark 1) there is no remainder.",
}


def steps(data: Data) -> Iterator[Part]:
    """From the Schur form to the way back."""
    for tell in _form, _clusters, _reordering, _diagonal, _superdiagonal, _parlett, _back:
        yield from tell(data)


def _form(data: Data) -> Iterator[Part]:
    schur = data["schur"]
    yield Heading("1. Schur form (section 2 of the paper)")
    if not schur["triangular"]:
        yield (
            "A is near Q T Q^-1, with T upper triangular. Nothing is assumed of Q and T: step 7 "
            "bounds what their errors do. The eigenvalues below are the diagonal of T."
        )
    elif schur["permutation"] == sorted(schur["permutation"]):
        yield "A is upper triangular already, so T = A."
    else:
        yield "Permuting the rows and columns of A makes it upper triangular: that is T."


def _clusters(data: Data) -> Iterator[Part]:
    clusters, rho = data["clusters"], data["asked"]["rho"]
    if rho is not None:
        rule = f"No cluster is wider than rho = {rho:g}, or than the singularities of f allow."
    elif data["schur"]["narrowed"]:
        rule = (
            "They are narrower than f requires, since that is faster at this order; more bits "
            "pay for the smaller gaps."
        )
    else:
        rule = (
            "A cluster is narrow enough for f to be analytic, and to grow little, well beyond it."
        )
    yield Heading("2. Clusters (section 3)")
    yield (
        f"T has {counted(data['order'], 'eigenvalue')} in {counted(len(clusters), 'cluster')}. "
        f"{rule}"
    )
    rows = [
        [str(k), _rows(c), str(c["stop"] - c["start"]), short(c["centre"]), short(c["width"])]
        for k, c in enumerate(clusters, 1)
    ]
    yield Table(["cluster", "rows of T", "eigenvalues", "centre", "width"], rows)
    yield spectrum(data)


def _reordering(data: Data) -> Iterator[Part]:
    schur = data["schur"]
    yield Heading("3. Reordering (section 2)")
    if schur["rotations"]:
        yield (
            f"It takes {counted(schur['rotations'], 'rotation')}, each of which swaps two "
            "neighbours on the diagonal, to bring the clusters together and into this order."
        )
    else:
        yield "The eigenvalues of each cluster are together already: no rotation is needed."
    for name in "TQ":
        if schur[name] is not None:
            lines = aligned([list(map(short, row)) for row in schur[name]])
            yield Listing(name, lines, essential=name == "T" and data["order"] <= _SMALL)


def _diagonal(data: Data) -> Iterator[Part]:
    clusters = data["clusters"]
    used = [text for kind, text in _KINDS.items() if any(c["kind"] == kind for c in clusters)]
    yield Heading("4. Diagonal blocks (sections 4 and 5)")
    yield " ".join(["Block (k, k) of f(T) is a polynomial at T_kk, which interpolates f.", *used])
    rows = [
        [f"({k}, {k})", c["kind"], str(c["degree"]), str(c["bits"]), *_bound(c)]
        for k, c in enumerate(clusters, 1)
    ]
    yield Table(["block", "nodes", "degree", "bits", "disc radius", "remainder at most"], rows)
    if data["asked"]["degree"] is None and all(c["kind"] != "chebyshev" for c in clusters):
        yield (
            "For the paper's own run give rho=2 and degree=15: then a cluster of several "
            "eigenvalues takes Chebyshev nodes."
        )
    yield from polynomials(data)
    yield curves(data)


def _superdiagonal(data: Data) -> Iterator[Part]:
    yield Heading("5. Blocks between close clusters (section 6)")
    if not data["links"]:
        alone = len(data["clusters"]) == 1
        yield "There is only one cluster." if alone else "None: step 6 serves for all neighbours."
        return
    yield (
        "Block (k, k+1) is the divided difference f[1] of the two diagonal blocks, applied to "
        "T_k,k+1. A polynomial in two variables interpolates f[1] on the grid of their nodes."
    )
    rows = [
        [f"({k + 1}, {k + 2})", "{} x {}".format(*link["degrees"]), *_bound(link)]
        for link in data["links"]
        for k in link["clusters"][:1]
    ]
    yield Table(["block", "degrees", "disc radius", "remainder at most"], rows)


def _parlett(data: Data) -> Iterator[Part]:
    parlett = data["parlett"]
    divided, avoided = parlett["least_gap_divided"], parlett["least_gap_avoided"]
    said = "No block is left for it."
    if divided is not None:
        said = (
            f"It fills the rest: {counted(parlett['entries'], 'entry', 'entries')} in "
            f"{counted(parlett['blocks'], 'block')}. The least difference of "
            f"eigenvalues that it divides by is {short(divided)}."
        )
    if avoided is not None and (divided is None or read_number(avoided) < read_number(divided)):
        said += f" Without the clusters it would have had to divide by {short(avoided)}."
    yield Heading("6. Parlett's recurrence (formula 1)")
    yield said
    yield Picture("blocks", "The formula that each block of f(T) came from.")


def _back(data: Data) -> Iterator[Part]:
    schur = data["schur"]
    yield Heading("7. Schur residual, and back to A")
    if not schur["discs"]:
        yield "T holds the very entries of A, so there is no residual."
        return
    radii = sorted({disc["radius"] for disc in schur["discs"]}, key=read_number)
    sizes = short(radii[0]) + (f" to {short(radii[-1])}" if len(radii) > 1 else "")
    which = ", for every matrix in the balls of A" if data["measured"] else ""
    yield (
        f"Q^-1 A Q = T + E, with ||E|| <= {schur['residual']} in the infinity norm{which}. f is "
        f"proved analytic on discs of radius {sizes} around the eigenvalues, and Cauchy's "
        f"integral around them gives ||f(T + E) - f(T)|| <= {schur['bound']}. The result is "
        "Q f(T) Q^-1, with f(T) widened by that."
    )


def _rows(cluster: Data) -> str:
    first, last = cluster["start"] + 1, cluster["stop"]
    return f"{first}-{last}" if first < last else str(last)


def _bound(block: Data) -> list[str]:
    return [short(block["disc"]["radius"]) if block["disc"] else "-", block["remainder"]]
