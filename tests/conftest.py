"""Property tests are seeded, and no test sees another's precision."""

import os

# The tests run a process a core, and BLAS threads would only fight over them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import flint
import mpmath
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def default_precision():
    flint.ctx.prec = mpmath.mp.prec = 53
