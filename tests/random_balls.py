"""Hypothesis strategies for balls and enclosures."""

from flint import acb, acb_mat, arb
from hypothesis import strategies as st

from truefunm import Enclosure


@st.composite
def balls(draw, accuracy=-20):
    """A real ball, of at least that many bits of relative accuracy unless its midpoint is 0."""
    mantissa = draw(st.integers(-(2**150), 2**150) | st.sampled_from([1, 10**20 - 1, 10**20]))
    exponent = draw(st.integers(-1500, 1500) | st.integers(-150, 0))
    radius = draw(st.integers(0, 2**30 - 1)) if mantissa or accuracy < 0 else 0
    below = 32 + accuracy + draw(st.integers(0, 150))
    return arb((mantissa, exponent), (radius, exponent + mantissa.bit_length() - below))


@st.composite
def enclosures(draw):
    """An enclosure whose radii leave the factor 4 of slack that the library's do."""
    n, digits = draw(st.integers(1, 3)), draw(st.integers(0, 40))
    part = balls(digits * 10 // 3 + 3) if digits else balls()
    entry = st.builds(acb, part, part) if draw(st.booleans()) else st.builds(acb, part)
    entries = draw(st.lists(entry, min_size=n * n, max_size=n * n))
    return Enclosure(acb_mat(n, n, entries), digits, "schur", "exp")
