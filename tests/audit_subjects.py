"""Implementations of x**2 for the tests of the audit. Run as a script, it speaks the protocol.

The first entry of the matrix selects a misdeed, so that a test can place one among good cases.
"""

import os
import signal
import subprocess
import sys
import time

HANG, CRASH, EXIT, RAISE, BABBLE, FLOOD, LEAVE = range(101, 108)


def misbehave(code):
    if code == HANG:
        helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
        note(f"pid {helper.pid}")
        time.sleep(100)
    if code == CRASH:
        os.kill(os.getpid(), signal.SIGKILL)
    if code == EXIT:
        print("fatal error: out of luck\ngoodbye", file=sys.stderr, flush=True)
        os._exit(3)
    if code == BABBLE:
        os.write(1, b"step 1 of 2\n")


def note(text):
    if "AUDIT_LOG" in os.environ:
        with open(os.environ["AUDIT_LOG"], "a") as log:
            print(text, file=log)


def square(A):
    note(f"call {A[0, 0]}")
    note(f"pid {os.getpid()}")
    misbehave(A[0, 0])
    if A[0, 0] == RAISE:
        raise ValueError("no\nthanks")
    return A @ A


def wrong_from_order_three(A):
    return A @ A if len(A) < 3 else A * A


def main():
    input()
    print("ready", flush=True)
    for line in sys.stdin:
        tag, _, n, *words = line.split()
        n, a = int(n), list(map(float, words))
        note(f"call {a[0]}")
        note(f"pid {os.getpid()}")
        misbehave(a[0])
        while a[0] == FLOOD:
            sys.stdout.write("1" * 1000)
        pairs = [(i, j) for i in range(n) for j in range(n)]
        x = [sum(a[i * n + k] * a[k * n + j] for k in range(n)) for i, j in pairs]
        print(tag, *(["error no thanks"] if a[0] == RAISE else ["real", n, *x]), flush=True)
        if a[0] == LEAVE:
            return


if __name__ == "__main__":
    main()
