"""`truefunm check`, through the command's entry point."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
from click.testing import CliRunner

from truefunm_oracle.cli import main

JORDAN = "[[2,1],[0,2]]"


def run(*arguments, **options):
    return CliRunner().invoke(main, ["check", *map(str, arguments)], **options)


@pytest.mark.parametrize(
    ("matrix", "result", "f", "code", "start"),
    [
        (JORDAN, "[[4,4],[0,4]]", "x**2", 0, "pass: "),
        (JORDAN, "[[4,0],[0,4]]", "x**2", 1, "fail: error 0.577"),
        (JORDAN, "[[4,nan],[0,4]]", "x**2", 1, "fail: the answer holds NaN"),
        (JORDAN, "[[4,4]]", "x**2", 1, "fail: the answer has shape (1, 2)"),
        ("[[0,1],[0,0]]", JORDAN, "sqrt", 3, "fail: a finite answer"),
        ("[[-1]]", "[[-1j]]", "sqrt", 4, "undecided: "),
        ("gallery:identity:2", "gallery:zero:2", "log", 0, "pass: "),
    ],
)
def test_verdicts_and_exit_statuses(matrix, result, f, code, start):
    for extra in ([], ["--ulps"]):
        outcome = run(matrix, result, "-f", f, *extra)
        assert outcome.exit_code == code
        assert outcome.stdout.startswith(start)
        assert "input read as double" in outcome.stdout
    record = json.loads(run(matrix, result, "-f", f, "--ulps", "--format", "json").stdout)
    assert (record["format"], record["status"]) == (1, start.partition(":")[0])


@pytest.mark.parametrize(
    "arguments",
    [
        ("[[1,2]]", "[[1]]", "-f", "exp"),
        ("[[1]]", "missing.npy", "-f", "exp"),
        ("[[1]]", "[[1]]", "-f", "exq"),
        ("[[1]]", "[[1]]", "-f", "exp", "--rtol", "nan"),
        ("-", "-", "-f", "exp"),
    ],
)
def test_bad_input(arguments):
    outcome = run(*arguments)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert outcome.stderr.startswith("Error: ")


def test_the_precision_comes_from_the_file_or_the_option(tmp_path):
    path = tmp_path / "result.npz"
    np.savez(path, A=[[1.0]], X=np.array([[math.e]], np.float32))
    assert run(path, path, "-f", "exp", "--variable", "A", "--result-variable", "X").exit_code == 0
    assert run("[[1]]", "-", "-f", "exp", input="2.7182817\n").exit_code == 1
    assert run("[[1]]", "[[2.7182817]]", "-f", "exp", "--dtype", "float32").exit_code == 0
    assert run("[[1]]", "[[2.7182817]]", "-f", "exp", "--rtol", "1e-7").exit_code == 0
    assert run("[[1]]", "[[2.7182817]]", "-f", "exp", "--threshold", "1e9").exit_code == 0


def test_a_decimal_is_its_double_unless_asked():
    assert run("[[0.1]]", "[[0.1]]", "-f", "x", "--rtol", "1e-30").exit_code == 0
    assert (
        run("[[0.1]]", "[[0.1]]", "-f", "x", "--rtol", "1e-30", "--read-as", "exact").exit_code == 1
    )


def test_json_gives_true_bounds():
    record = json.loads(run("[[3]]", "[[4]]", "-f", "x", "--format", "json", "--ulps").stdout)
    for name, value in (("error", Fraction(1, 3)), ("cond", 1), ("ratio", Fraction(2**53, 3))):
        low, high = map(Fraction, record[name])
        assert 0.99 * value < low <= value <= high < 1.01 * value
    assert record["ulps"] == [[2**51]]
