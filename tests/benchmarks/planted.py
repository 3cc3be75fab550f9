"""How often `check` catches each planted fault within its 200 examples, over many seeds.

python tests/benchmarks/planted.py [SEEDS]
"""

import sys
import time
from pathlib import Path

from truefunm_oracle import AccuracyError, check

sys.path.insert(0, str(Path(__file__).parents[1]))

from planted_faults import FAULTS


def order_of_counterexample(name, seed):
    implementation, f, options = FAULTS[name]
    try:
        check(implementation, f, seed=seed, **options)
    except AccuracyError as error:
        return len(error.matrix) if error.verdict.status == "fail" else None
    return None


def main(seeds=20):
    caught, start = 0, time.process_time()
    for name in FAULTS:
        orders = sorted(filter(None, (order_of_counterexample(name, s) for s in range(seeds))))
        caught += len(orders)
        print(f"{name:36} caught {len(orders)} of {seeds}, at orders {sorted(set(orders))}")
    runs = seeds * len(FAULTS)
    print(f"caught {caught} of {runs}, in {(time.process_time() - start) / runs:.1f} s each")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
