"""The experiments of §8, and the command that prints them."""

import mpmath
import numpy as np
import pytest
import scipy.linalg
from click.testing import CliRunner
from flint import arb_mat, ctx

from truefunm import funm_double
from truefunm_oracle.cli import main
from truefunm_oracle.gallery.paper import draw
from truefunm_oracle.paper import experiments, published, tables
from truefunm_oracle.paper.experiments import Task, Trial, run


def test_the_six_measures():
    error, F = np.array([[3.0, 0, -12], [0, 4, 0], [0, 0, 0]]), np.triu(np.full((3, 3), 2.0))
    assert experiments.norms(error, F, np.eye(3) > 0) == pytest.approx(
        {"2-norm": 153**0.5, "Frobenius": 13, "Frobenius, band": 5}
        | {"max": 12, "max, band": 4, "max relative": 6}
    )


def test_a_trial_against_mpmath_and_arbs_exponential():
    trial, experiment = run(Task("exp", 3, 16)), draw(16, seed=3)
    T = experiment.rounded()
    with mpmath.workdps(60), ctx.workprec(200):
        S = mpmath.matrix(experiment.S.tolist())
        true = S * mpmath.diag([mpmath.exp(mpmath.mpf(z)) for z in experiment.eigenvalues]) * S**-1
        rounded = mpmath.matrix(arb_mat(T.tolist()).exp().tolist())
        X, Y = (
            mpmath.matrix(funm_double(T, "exp", rho=2, degree=15)),
            mpmath.matrix(funm_double(T, "exp")),
        )
        differences = [X - true, rounded - true, X - rounded, Y - true, Y - rounded]
    measured = [trial.total, trial.rounding, trial.own, trial.default_total, trial.default_own]
    edges = np.cumsum([0, *experiment.block_orders, 0])
    for statistics, difference in zip(measured, differences, strict=True):
        E = np.array(difference.tolist(), dtype=float)
        band = [E[edges[k] : edges[k + 1], edges[k] : edges[k + 2]].ravel() for k in range(5)]
        for name, part in (("Frobenius", E), ("Frobenius, band", np.concatenate(band))):
            assert statistics[name] == pytest.approx(np.linalg.norm(part), rel=1e-9, abs=0)
    S = np.array(S.tolist(), dtype=float)
    expected = [np.linalg.cond(S), np.linalg.cond(T), max(map(abs, true))]
    assert list(trial.matrix.values()) == pytest.approx(expected)


@pytest.mark.parametrize(("f", "factor"), [("exp", 10), ("cos", 1e-6)])
def test_funm_double_matches_the_paper_on_exp_and_beats_it_on_cos(f, factor):
    trial, paper = run(Task(f, 0, published.ORDER)), published.EXPERIMENTS[f]
    assert [*trial.matrix, *trial.total] == list(paper)
    assert max(trial.total["max"], trial.default_total["max"]) < factor * float(paper["max"])
    assert 0.1 < trial.matrix["largest entry"] / float(paper["largest entry"]) < 10


def test_only_ascending_blocks_give_the_printed_magnitude():
    ascending, descending = [], []
    for seed in range(5):
        experiment = draw(seed=seed)
        S = np.array(experiment.S.tolist(), dtype=float)
        eigenvalues = np.array(experiment.eigenvalues, dtype=float)
        # The mirror image has block k in [-2 k, -2 k + 2), as the paper's recipe says.
        for sizes, D in ((ascending, eigenvalues), (descending, -10 - eigenvalues)):
            F = scipy.linalg.solve_triangular(S.T, (S * np.exp(D)).T, lower=True)
            sizes.append(np.abs(F).max() / float(published.EXPERIMENTS["exp"]["largest entry"]))
    # The sizes spread over three orders of magnitude, so five draws give a range and no mean.
    assert min(ascending) < 1 < max(ascending)
    assert min(descending) > 100


def test_the_table_has_means_and_a_median_in_their_columns():
    trials = [
        Trial("cos", {"cond(S)": z}, *({"max": k * z} for k in range(1, 6))) for z in (1, 2, 9)
    ]
    lines = [" ".join(line.split()) for line in tables.experiment_table(trials, 256).splitlines()]
    assert "cond(S) 5.14e5 4.00e0 2.00e0" in lines
    assert "max 5.5e-4 4.00e0 2.00e0 8.00e0 1.20e1 1.60e1 2.00e1" in lines
    assert "5.5e-4" not in tables.experiment_table(trials, 32)


def paper(*arguments):
    return CliRunner().invoke(main, ["paper", *arguments])


def test_the_command_prints_every_part():
    result = paper("--order", "12")
    assert result.exit_code == 0
    for part in ("Section 4.1", "Table 1", "Lebesgue", "Table 2", "Table 3", "8: exp", "8: cos"):
        assert part in result.stdout
    assert result.stdout.count("DIFFERS") == 7


def test_the_result_depends_on_the_seed_and_not_on_the_jobs():
    options = ("--only", "cos", "--order", "12", "--trials", "3")
    alone = paper(*options).stdout
    assert alone.startswith("Section 8: cos, N = 12")
    assert paper(*options, "--jobs", "2").stdout == alone != paper(*options, "--seed", "1").stdout


@pytest.mark.parametrize("option", ["--trials=0", "--jobs=0", "--order=9", "--only=sin"])
def test_bad_options(option):
    result = paper(option)
    assert result.exit_code == 2
    assert option.split("=")[0] in result.stderr
