"""``Mismatch``: what a failed check raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class Mismatch(AssertionError):
    """A check failed. The message says who is wrong and why."""

    __module__ = "crosscheck.proof"  # where tracebacks and pickles have always found it


@contextmanager
def blaming(side: str) -> Iterator[None]:
    """Say whose answer it is that a check finds wrong."""
    try:
        yield
    except Mismatch as mismatch:
        raise Mismatch(f"{side} is wrong: {mismatch}") from None
