"""Guards the first use of thermo, chemicals, RDKit and CoolProp."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

LOCK = threading.RLock()
"""The libraries race when they first load their tables, so all such work is done under this lock."""

_depth = 0


@contextmanager
def loading() -> Iterator[None]:
    """Hold the lock, and keep the libraries' own warnings (pandas deprecations, mostly) from the user."""
    global _depth
    with LOCK:
        _depth += 1
        try:
            if _depth > 1:
                yield
            else:
                with warnings.catch_warnings():
                    # By category: the filters are shared by all threads, and ours must still get through.
                    for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning, RuntimeWarning):
                        warnings.simplefilter("ignore", category)
                    warnings.simplefilter("ignore", ResourceWarning)
                    yield
        finally:
            _depth -= 1
