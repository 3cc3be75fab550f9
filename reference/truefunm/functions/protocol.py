"""What the paper's steps need from f."""

from typing import Protocol

from flint import acb, arb


class ScalarFunction(Protocol):
    """A formula, whose answers are proved, or an approximation of a formula or a callable."""

    def taylor(self, z: acb, n: int) -> list[acb]:
        """n Taylor coefficients at z, at the current precision."""

    def disc_bound(self, centre: acb, radius: arb) -> arb | None:
        """The size of f on a closed disc, or None if f may not be analytic there."""
