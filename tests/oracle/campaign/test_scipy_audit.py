"""The script behind docs/scipy-audit.md, on fewer matrices."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import scipy

SCRIPT = Path(__file__).parents[3] / "docs" / "scipy_audit.py"


@pytest.mark.skipif(scipy.__version__ != "1.17.1", reason="the faults are those of one version")
def test_the_search_finds_what_is_known_of_scipy():
    script = runpy.run_path(str(SCRIPT))
    result = script["run"]("exp", examples=14, max_order=3)

    corner = next(c for c in result.shrunk["funm"] if c.outcomes["funm"].error[0] > 0.1)
    (a, b), (c, d) = corner.matrix
    assert (a - d, b * c) == (0, 0)  # a Jordan block, upper or lower
    lost = corner.value - corner.outcomes["funm"].answer
    np.testing.assert_allclose(lost, np.exp(a) * np.array([[0, b], [c, 0]]), atol=1e-12)

    (mild,) = (c for c in result.shrunk["expm"] if c.outcomes["expm"].status == "pass")
    assert mild.cond[1] < 40
    assert mild.outcomes["expm"].ratio[0] > 50
    assert corner.outcomes["funm_double"].status == mild.outcomes["funm_double"].status == "pass"

    page = "\n".join([*script["table"]([result]), *script["section"]("exp", result)])
    assert f"| `funm` | fail | `{corner.matrix.tolist()}` |" in page
