"""Flint's process-wide precision, borrowed for the oracle's own arithmetic on balls."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

_lock = threading.RLock()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


# A child forked while another thread computes would wait for that thread for ever.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Run a block, or as a decorator a function, with flint at `bits` bits."""
    with _lock, ctx.workprec(bits):
        yield
