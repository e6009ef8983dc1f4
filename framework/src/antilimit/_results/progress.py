"""A line on the terminal that shows how far long work has come, and is gone when it is done."""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any

from antilimit._input.data import Data

DELAY = 3.0
"""Seconds of work before anything is shown unasked."""

_INTERVAL = 0.2

_QUICK = 4_000
"""Work on fewer bits than this is over before it would be shown, and needs no clock."""

_NO_STREAM = (AttributeError, OSError, ValueError)  # it is closed, or is no file

_within: ContextVar[bool] = ContextVar("within", default=False)


class Progress:
    """Counts steps of work. Unless `wanted` says otherwise, they are shown if someone watches.

    Of work within work, only the outermost is shown. What others print is left alone.
    """

    def __init__(self, label: str, total: int | None = None, wanted: bool | None = None) -> None:
        self._label, self._total, self._wanted = label, total, wanted
        self._done, self._began = 0, time.monotonic()
        self._due = self._began + (0 if wanted else DELAY)
        self._bar: Any = None
        self._drawing = threading.Lock()  # a clock may advance it too

    def __enter__(self) -> "Progress":
        if self._wanted is None and (_within.get() or not _is_foreground()):
            self._wanted = False
        self._token = _within.set(True)
        self.advance(0)
        return self

    def __exit__(self, *_: object) -> None:
        _within.reset(self._token)
        if self._bar is not None:
            with contextlib.suppress(OSError, ValueError):
                self._bar.stop()

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        if self._wanted is False or (now := time.monotonic()) < self._due:
            return
        self._due = now + _INTERVAL
        try:
            with self._drawing:
                if self.is_watched():
                    self._draw(now - self._began)
        except _NO_STREAM:
            self._wanted = False

    def is_watched(self) -> bool:
        try:
            self._wanted = sys.stderr is not None and (
                sys.stderr.isatty() if self._wanted is None else self._wanted
            )
        except _NO_STREAM:
            self._wanted = False
        return self._wanted

    def _draw(self, seconds: float) -> None:
        from rich import console, progress

        count = f"{self._done:,}/{self._total:,}" if self._total else f"{self._done or ''}"
        if self._bar is None:
            self._bar = progress.Progress(
                progress.TextColumn(self._label),
                progress.BarColumn(),
                progress.TextColumn("{task.description}"),
                console=console.Console(stderr=True, force_terminal=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._task = self._bar.add_task("", total=self._total)
            self._bar.start()
        text = f"{count}  {seconds:.0f} s"
        self._bar.update(self._task, completed=self._done, description=text, refresh=True)


@contextlib.contextmanager
def ticking(label: str, total: int | None = None) -> Iterator[Progress]:
    """Show the time taken by work whose steps are few or long."""
    finished = threading.Event()

    def tick() -> None:
        while not finished.wait(_INTERVAL):
            progress.advance(0)

    with Progress(label, total) as progress:
        if not progress.is_watched():
            yield progress
            return
        clock = threading.Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield progress
        finally:
            finished.set()
            clock.join()


def working_on(data: Data) -> contextlib.AbstractContextManager[Any]:
    """`ticking`, for one series."""
    quick = len(data.values) * data.bits < _QUICK and not data.is_exact
    return contextlib.nullcontext() if quick else ticking("Working")


def _is_foreground() -> bool:
    """Workers of a pool would write over each other."""
    pools = sys.modules.get("multiprocessing")
    is_worker = pools is not None and pools.parent_process() is not None
    return threading.current_thread() is threading.main_thread() and not is_worker
