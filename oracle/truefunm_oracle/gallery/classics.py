"""Single matrices from the literature on matrix functions and eigenvalues."""

from truefunm_oracle.gallery.entry import single

single(
    "moler-van-loan",
    "Eigenvalues -1 and -17: the Taylor series of exp cancels.",
    "integer non-normal tridiagonal real-spectrum",
    [[-49, 24], [-64, 31]],
)
single(
    "hump",
    "Stable, yet ||exp(tA)|| climbs to 2500 before it decays.",
    "integer non-normal triangular tridiagonal real-spectrum",
    [[-1, 10_000], [0, -2]],
)
single(
    "near-confluent",
    "Eigenvalues 1 +- 1e-5: their divided difference cancels.",
    "non-normal triangular tridiagonal real-spectrum positive-spectrum",
    [[1.00001, 1], [0, 0.99999]],
)
single(
    "overscaling",
    "A corner of 1e8 makes scaling and squaring square far too often.",
    "integer non-normal triangular tridiagonal real-spectrum ill-conditioned badly-scaled",
    [[1, 10**8], [0, -1]],
)
single(
    "ward-1",
    "Ward's first example: eigenvalues 3, 3 and 6, defective.",
    "integer non-normal real-spectrum positive-spectrum repeated defective",
    [[4, 2, 0], [1, 4, 1], [1, 1, 4]],
)
single(
    "ward-2",
    "Ward's second example: symmetric, with eigenvalues near 20, 30 and 40.",
    "symmetric hermitian positive-definite normal real-spectrum positive-spectrum",
    [
        [29.87942128909879, 0.7815750847907159, -2.289519314033932],
        [0.7815750847907159, 25.72656945571064, 8.680737820540137],
        [-2.289519314033932, 8.680737820540137, 34.39400925519054],
    ],
)
single(
    "ward-3",
    "Ward's third example: eigenvalues -1, -2 and -20 under entries of several hundred.",
    "integer non-normal real-spectrum",
    [[-131, 19, 18], [-390, 56, 54], [-387, 57, 52]],
)
single(
    "kenney-laub",
    "Dense, with the single eigenvalue -2 and a sensitive exponential.",
    "integer non-normal real-spectrum repeated defective",
    [[48, -49, 50, 49], [0, -2, 100, 0], [0, -1, -2, 1], [-50, 50, 50, -52]],
)
single(
    "unbalanced",
    "Moler's example with entries from 1e-8 to 2e10, for which exp needs balancing.",
    "non-normal real-spectrum ill-conditioned badly-scaled",
    [[0, 1e-8, 0], [-(2e10 + 4e8 / 6), -3, 2e10], [200 / 3, 0, -200 / 3]],
)
single(
    "wilson",
    "Wilson's matrix: positive definite, with determinant 1 and an eigenvalue near 0.01.",
    "integer symmetric hermitian positive-definite normal real-spectrum positive-spectrum",
    [[5, 7, 6, 5], [7, 10, 8, 7], [6, 8, 10, 9], [5, 7, 9, 10]],
)
single(
    "rosser",
    "Rosser's matrix: a double eigenvalue, three close ones, a small one and a zero.",
    "integer symmetric hermitian normal real-spectrum repeated singular",
    [
        [611, 196, -192, 407, -8, -52, -49, 29],
        [196, 899, 113, -192, -71, -43, -8, -44],
        [-192, 113, 899, 196, 61, 49, 8, 52],
        [407, -192, 196, 611, 8, 44, 59, -23],
        [-8, -71, 61, 8, 411, -599, 208, 208],
        [-52, -43, 49, 44, -599, 411, 208, 208],
        [-49, -8, 8, 59, 208, 208, 99, -911],
        [29, -44, 52, -23, 208, 208, -911, 99],
    ],
)
