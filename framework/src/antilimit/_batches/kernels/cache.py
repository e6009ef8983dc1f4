"""numba's cache with a checksum on each entry, since damaged code loads and then crashes."""

import contextlib
import hashlib
import pickle
from collections.abc import Callable
from typing import Any

from numba.core import caching, serialize


def checked(function: Callable[..., None]) -> Any:
    """A cache for a function, in which an entry that is not as it was saved counts as missing."""
    cache = caching.FunctionCache(function)
    cache._cache_file = _Sealed(cache._cache_file)
    return cache


class _Sealed:
    def __init__(self, files: Any) -> None:
        self._files = files

    def save(self, key: Any, entry: Any) -> None:
        content = serialize.dumps(entry)
        with contextlib.suppress(OSError):
            self._files.save(key, (hashlib.sha256(content).digest(), content))

    def load(self, key: Any) -> Any:
        try:
            if (sealed := self._files.load(key)) is None:
                return None
            checksum, content = sealed
            if hashlib.sha256(content).digest() == checksum:
                return pickle.loads(content)
        except Exception:
            # Saving reads the index too, so a damaged one has to go.
            with contextlib.suppress(OSError):
                self._files.flush()
        return None
