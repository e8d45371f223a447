"""A pause in garbage collection, for code that makes very many small objects."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

lock = threading.Lock()


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Python would walk all the new objects again and again, and find no garbage.

    Where two threads overlap, only the one that turned the collector off turns it on again.
    """
    with lock:
        if was_on := gc.isenabled():
            gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
