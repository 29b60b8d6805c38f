"""Guards the first use of thermo, chemicals, RDKit and CoolProp."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from diffplug.errors import quiet

LOCK = threading.RLock()
"""The libraries race when they first load their tables, so all such work is done under this lock."""


@contextmanager
def loading() -> Iterator[None]:
    """Hold the lock, and keep the libraries' own warnings (deprecations and unclosed files, mostly) from the user."""
    with LOCK, quiet("chemicals|fluids|thermo|CoolProp|rdkit|diffplug.resolver"):
        # Tables are many objects and no garbage, which the collector would search again and again.
        was_collecting = gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if was_collecting:
                gc.enable()
