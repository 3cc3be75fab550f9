"""lambda_i = centre + half * cos((2 i - 1) pi / (2 m)), for i = 1 .. m (§4.2)."""

import math

import numpy as np
from flint import acb

from truefunm.arithmetic.protocol import Array


def chebyshev_nodes(centre: acb, half: acb, m: int) -> list[acb]:
    """m points on the segment centre +- half, from the left.

    The remainder is bounded for the nodes as they are, so cosines in doubles serve at every
    precision. Writing them as sines keeps them symmetric.
    """
    cosines = (math.sin((2 * i + 1 - m) * math.pi / (2 * m)) for i in range(m))
    return [(centre + half * cosine).mid() for cosine in cosines]


def approx_growth(A: Array, half: complex, m: int) -> Array:
    """Estimate log2 ||omega_k(A)|| for k = 0 .. m, omega_k being the node polynomial of k nodes.

    The monic Chebyshev polynomials satisfy omega_(k+1) = A omega_k - (half / 2)^2 omega_(k-1),
    and one vector shows their size.
    """
    previous, current = np.zeros(len(A)), np.cos(np.arange(len(A)) ** 2.0)
    weight = (half * half / 4).real
    sizes = np.ones(m + 1)
    for k in range(1, m + 1):
        following = A @ current - weight * (2 if k == 2 else 1) * previous
        sizes[k] = size = max(np.abs(following).max(), 1e-300)
        previous, current = current / size, following / size
    return np.cumsum(np.log2(sizes))
