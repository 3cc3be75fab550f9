"""The text, the page and the pictures say what the data say."""

import base64
import json
import re
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from flint import arb

from truefunm import Explanation, explain, funm
from truefunm.explanation.pictures import interpolation, matrices, spectrum

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

A = [[1, 1, 1, 1], [0, 1.5, 1, 1], [0, 0, 3.25, 1], [0, 0, 0, 9]]


@pytest.fixture(scope="module")
def run():
    return explain(A, "exp", rho=2, degree=15)


def words(run):
    return " ".join(str(run).split())


def pictures(html):
    return [base64.b64decode(text) for text in re.findall(r'src="data:[^,]*,([^"]*)"', html)]


def test_the_text_tells_each_step(run):
    assert re.findall(r"(?m)^(\d)\. ", str(run)) == list("1234567")
    assert 'funm(A, f, digits=30, method="schur", rho=2, degree=15)' in words(run)
    assert "(1, 1) chebyshev 15" in words(run)
    assert "(1, 2) 15 x 0" in words(run)
    assert "3 entries in 2 blocks" in words(run)
    assert f"interpolation {run.data['budget']['interpolation']}" in words(run)
    assert "would shrink with a higher degree" in words(run)
    assert " ".join(repr(run.enclosure).split()) in words(run)
    assert str(run).isascii()


@pytest.mark.parametrize(
    ("matrix", "f", "said"),
    [
        ([[2, 1], [0, 2]], "log", "p1 = 0.693147 + 0.5 u, u = z - 2"),
        ([[2, 1], [0, 2]], "log", "give rho=2 and degree=15"),
        ([[1, 0], [1, 9]], "exp", "Permuting the rows and columns"),
        ([[0, 1, 1], [0, 9, 1], [0, 0, 0]], "exp", "It takes 1 rotation,"),
        ([[arb("2 +/- 1e-9")]], "exp", "would shrink with narrower balls in A"),
        ([[-3, 1], [1, -3]], "log", "The paper's algorithm was tried first"),
        ([[2]], "x**2", "Every entry is exact"),
    ],
)
def test_the_text_fits_the_case(matrix, f, said):
    assert said in words(explain(matrix, f))


def test_the_page_stands_alone_and_text_stays_text(run):
    marked = Explanation(run.data | {"function": "<script>π"}, run.enclosure)
    html = marked.to_html()
    assert html.isascii()
    assert html.count("&lt;script&gt;&#960;") == 2
    assert not re.search(r'<script|<link|href=|src="(?!data:)', html)
    assert [ElementTree.fromstring(image).tag[-3:] for image in pictures(html)] == ["svg"] * 4


def test_a_notebook_gets_the_same_whatever_its_style(run):
    html = run.to_html()
    with matplotlib.rc_context({"axes.facecolor": "black", "font.size": 30}):
        fragment = run._repr_html_()
        assert matplotlib.rcParams["font.size"] == 30
    assert fragment in html
    rules = re.search(r"(?s)<style>\n(.*)\n</style>", fragment)[1].splitlines()
    assert all(rule.startswith(".truefunm-explanation ") for rule in rules)


def test_the_block_map(run):
    (image,) = matrices.draw_blocks(run.data).axes[0].images
    assert image.get_array().tolist() == [[1, 1, 2, 3], [0, 1, 2, 3], [0, 0, 1, 3], [0, 0, 0, 1]]


def test_the_digits_picture(run):
    (image,) = matrices.draw_digits(run.data).axes[0].images
    assert image.get_array().tolist() == run.data["entry_digits"]


def test_the_spectrum_picture(run):
    plot = spectrum.draw(run.data).axes[0]
    drawn = {collection.get_label(): collection for collection in plot.collections}
    assert drawn["eigenvalues"].get_offsets().tolist() == [[1, 0], [1.5, 0], [3.25, 0], [9, 0]]
    (outline,) = drawn["discs of clusters"].get_paths()
    radius = float(run.data["clusters"][0]["disc"]["radius"])
    np.testing.assert_allclose(np.abs(outline.vertices @ [1, 1j] - 1.25), radius)
    assert plot.get_ylim()[1] > radius


def test_the_interpolation_picture(run):
    error, bound, block = interpolation.draw(run.data).axes[0].lines
    assert (error.get_ydata() <= bound.get_ydata()).all()
    remainder = float(run.data["clusters"][0]["remainder"])
    assert block.get_ydata()[0] == pytest.approx(np.log10(remainder))


@pytest.mark.parametrize(
    ("matrix", "f", "count"),
    [
        ([[0, 0], [0, 0]], "x", 4),
        ([["1e-500", 1], [0, "1e-490"]], "log", 4),
        ([["1e30", 1], [0, 10**30 + 10**20]], "exp", 4),
        ([[-3, 1j], [-1j, -3]], "sqrt", 3),
    ],
)
def test_awkward_runs_are_drawn(matrix, f, count):
    assert len(pictures(explain(matrix, f).to_html())) == count


def test_format_1_is_still_told():
    data = json.loads((Path(__file__).parent / "fixtures/explanation-1.json").read_text())
    saved = Explanation(data, funm([[4, 1], [1, 5]], "exp", digits=5))
    assert "(1, 1) chebyshev 3" in words(saved)
    assert len(pictures(saved.to_html())) == 4
    assert data.keys() <= explain([[1]], "exp").data.keys()
