"""Time and memory beside the peers, in one run. Every result is checked.

python tests/benchmarks/speed.py [--write] [WORD]

--write puts the figures and the plot into docs/. WORD runs only the rows that hold it.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import math
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from cases import ROWS, SERIES, dense
from flint import arb_mat, ctx

from truefunm import funm

DOCS = Path(__file__).parents[2] / "docs"
MARKER = "<!-- The rest of this page is written by the benchmark. -->"
CASES = [*ROWS, *(case for series in SERIES for case in series)]


def timed(*calls):
    """Each call's least CPU time, and its result. They take turns, so noise hits them alike."""
    best, results, spent = [math.inf] * len(calls), [None] * len(calls), [0.0] * len(calls)
    for round_ in range(400):
        for k, call in enumerate(calls):
            if round_ < 2 or spent[k] < 6:
                start = time.process_time()
                results[k] = call()
                seconds = time.process_time() - start
                best[k], spent[k] = min(best[k], seconds), spent[k] + seconds
    return best, results


def peak_megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def measure(index, A):
    """In a process of its own, whose peak memory is then this case's."""
    case = CASES[index]
    funm(dense(24), "log", method="schur")  # loads what is imported on demand
    before = peak_megabytes()
    ours = case.ours(A)
    ours()
    peak = peak_megabytes()
    at_precision = ctx.workprec(case.product_bits)
    M = at_precision(lambda: arb_mat(dense(case.n).tolist()) / 3)()
    peer = case.peer(A) if case.peer else lambda: None
    (seconds, peer_seconds, product), results = timed(ours, peer, at_precision(lambda: M * M))
    if not case.check(A, *results[:2]):
        raise SystemExit(f"wrong result: {case.work}, n = {case.n}")
    return {
        "seconds": seconds,
        "peer": peer_seconds if case.peer else None,
        "products": seconds / product,
        "peak": peak,
        "added": peak - before,
    }


def run(case):
    """The matrix is built in yet another process: a child inherits its parent's peak."""
    with ProcessPoolExecutor(
        1, multiprocessing.get_context("spawn"), max_tasks_per_child=1
    ) as pool:
        A = pool.submit(case.matrix, case.n).result()
        return pool.submit(measure, CASES.index(case), A).result()


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def row(case, found):
    peer = found["peer"]
    versus = (
        [case.peer_name, duration(peer), f"{peer / found['seconds']:.3g}×"] if peer else [""] * 3
    )
    cells = [
        case.work,
        case.n,
        duration(found["seconds"]),
        *versus,
        f"{found['products']:.3g}",
        f"{found['peak']:.0f} MB",
    ]
    return f"| {' | '.join(map(str, cells))} |"


def growth(series, found):
    orders, seconds = [case.n for case in series], [f["seconds"] for f in found]
    exponent = np.polyfit(np.log(orders), np.log(seconds), 1)[0]
    per_entry = (f"{1e3 * f['added'] / n**2:.1f}" for f, n in zip(found, orders, strict=True))
    cells = [
        series[0].work,
        ", ".join(map(duration, seconds)),
        f"{exponent:.2f}",
        ", ".join(per_entry),
    ]
    return f"| {' | '.join(cells)} |"


def plot(results):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    orders = np.array([case.n for case in SERIES[0]])
    for series, found in zip(SERIES, results, strict=True):
        axes.loglog(orders, [f["seconds"] for f in found], "o-", label=series[0].work)
    products = [f["seconds"] / f["products"] for f in results[0]]
    axes.loglog(orders, products, "s-", color="grey", label="one flint product")
    axes.loglog(orders, results[0][0]["seconds"] * (orders / orders[0]) ** 3, "k:", label="n³")
    axes.set(xlabel="order n", ylabel="seconds, at 50 proved digits")
    axes.set_xticks(orders, map(str, orders))
    axes.set_xticks([], minor=True)
    axes.legend()
    figure.savefig(DOCS / "images" / "time-against-order.png", dpi=100)


def main(arguments):
    word, lines = "".join(a for a in arguments if a != "--write"), []

    def say(line):
        lines.append(line)
        print(line, flush=True)

    say("| work | n | time | peer | peer's time | speed-up | products | peak memory |")
    say("|---|--:|--:|---|--:|--:|--:|--:|")
    for case in ROWS:
        if word in case.work:
            say(row(case, run(case)))
    if word:
        return
    orders = ", ".join(str(case.n) for case in SERIES[0])
    say(f"\n| work | time at n = {orders} | fitted exponent | added memory over n², in kB |")
    say("|---|---|--:|---|")
    results = [[run(case) for case in series] for series in SERIES]
    for series, found in zip(SERIES, results, strict=True):
        say(growth(series, found))
    if "--write" in arguments:
        plot(results)
        page = DOCS / "performance.md"
        head = page.read_text(encoding="utf-8").split(MARKER)[0]
        image = "![Time against the order](images/time-against-order.png)"
        page.write_text("\n".join([head + MARKER, "", *lines, "", image, ""]), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
