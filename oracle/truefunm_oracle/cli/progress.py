"""Progress on stderr, only on a terminal; and a Ctrl-C that does not wait for flint."""

import logging
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress


@dataclass(frozen=True)
class Bar:
    """The one line of progress. Off a terminal its methods do nothing."""

    display: "Progress | None" = None

    def update(
        self, *, stage: str | None = None, completed: int | None = None, total: int | None = None
    ) -> None:
        """Name the current stage, or set the counts."""
        if self.display is not None:
            task = self.display.tasks[0]
            task.fields["stage"] = task.fields["stage"] if stage is None else stage
            # A stage is drawn at once: the thread that redraws may next wait long for flint.
            self.display.update(task.id, completed=completed, total=total, refresh=bool(stage))

    def advance(self, steps: int = 1) -> None:
        """Count finished steps."""
        if self.display is not None:
            self.display.advance(self.display.task_ids[0], steps)


@contextmanager
def progress(title: str, *, total: int | None = None) -> Iterator[Bar]:
    """Show a line that vanishes at the end: a bar with `total`, otherwise the library's stages."""
    if not sys.stderr.isatty():
        yield Bar()
        return
    with _display(counted=total is not None) as display:
        display.console.show_cursor(True)  # a killed process could not bring it back
        display.add_task(title, total=total, stage="")
        bar = Bar(display)
        if total is None:
            with _stages(bar):
                yield bar
        else:
            yield bar


@contextmanager
def interruptible() -> Iterator[None]:
    """Let Ctrl-C end the process at once. No clean-up runs then, so write no file inside.

    Python's own handler would wait for the current call of flint, which can take minutes.
    """
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _display(*, counted: bool) -> "Progress":
    from rich import progress as rich
    from rich.console import Console
    from rich.table import Column

    counts = [rich.BarColumn(), rich.MofNCompleteColumn()] if counted else []
    stage = Column(no_wrap=True, overflow="ellipsis", ratio=1)
    return rich.Progress(
        rich.SpinnerColumn(),
        rich.TextColumn("{task.description:.40}", markup=False),
        *counts,
        rich.TimeElapsedColumn(),
        rich.TextColumn("{task.fields[stage]}", style="dim", markup=False, table_column=stage),
        console=Console(stderr=True),
        transient=True,
        expand=True,
        redirect_stdout=False,
    )


@contextmanager
def _stages(bar: Bar) -> Iterator[None]:
    class Stages(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            bar.update(stage=record.getMessage())

    logger, handler = logging.getLogger("truefunm"), Stages(logging.INFO)
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
