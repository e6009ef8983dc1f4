"""A lock that is renewed in a forked child, where the thread that held it does not exist."""

import os
import threading
from collections.abc import Callable


def after_fork(renew: Callable[[], None]) -> None:
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=renew)


class Lock:
    """A re-entrant lock. `abandoned` runs in a child forked while another thread held it."""

    def __init__(self, abandoned: Callable[[], None] = lambda: None) -> None:
        self._lock, self._abandoned = threading.RLock(), abandoned
        after_fork(self._renew)

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def _renew(self) -> None:
        if self._lock.acquire(blocking=False):
            self._lock.release()
        else:
            self._lock = threading.RLock()
            self._abandoned()
