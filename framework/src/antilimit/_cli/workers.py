"""The worker processes of `compare --jobs`, and how Ctrl-C stops a run without losing it."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from typing import Any

from antilimit._input.arguments import checked_integer


class Interrupts:
    """A block in which only the first Ctrl-C interrupts, so that more cannot stop the saving."""

    def __init__(self) -> None:
        self.count, self._is_armed = 0, True
        self._takes_over = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )

    def __enter__(self) -> "Interrupts":
        if self._takes_over:
            signal.signal(signal.SIGINT, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        if self._takes_over:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def ignore_the_rest(self) -> None:
        self._is_armed = False

    def _handle(self, *_: Any) -> None:
        self.count += 1
        if self._is_armed:
            self._is_armed = False
            raise KeyboardInterrupt


@contextlib.contextmanager
def pool(jobs: int) -> Iterator[Executor | None]:
    """So many workers, or none for one job. They are killed at the end, finished or not."""
    if checked_integer(jobs, "--jobs", 1, 1024) == 1:
        yield None
        return
    others = set(multiprocessing.active_children())
    # A fork would copy the parent's progress bar.
    with ProcessPoolExecutor(
        jobs, multiprocessing.get_context("spawn"), _follow_parent
    ) as executor:
        try:
            yield executor
        finally:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, which keeps what is finished, and end if the parent is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
