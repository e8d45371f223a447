"""All that only opens older pickles. A field that has a default needs nothing here.

version 1   a Report has no ``sizes``, and a Failure holds its path as a Path, not as text
version 2   a Report has no rows, and no counts of its built-in rules

Pickles also name the modules ``failure``, ``fixture``, ``proof`` and ``report``, which must stay.
"""

import threading
import weakref
from collections import Counter
from pathlib import PosixPath, PurePosixPath
from typing import Any, Self

LOCK = threading.RLock()
OPENING: dict[int, int] = {}  # from the id of each failure that waits for its state, to its thread
SET_ASIDE: list[Any] = []  # meanwhile: PosixPath's own __new__, or None if it inherits one


def report_state(state: dict[str, Any]) -> dict[str, Any]:
    return {"sizes": Counter(), "_rows": [], "_calls": Counter(), "_broken": Counter()} | state


class OpensVersion1:
    """A Failure from Linux holds a PosixPath, which Windows refuses to make.

    Unpickling makes the empty Failure, then its state, and then calls ``__setstate__``. For that
    span, on that thread, a PurePosixPath stands in. Other threads are refused as before.
    """

    def __new__(cls, *fields: Any, **named: Any) -> Self:
        failure = super().__new__(cls)
        if not (fields or named):
            allow_posix_paths(id(failure))
            weakref.finalize(failure, refuse_posix_paths, id(failure))  # if the pickle is damaged
        return failure

    def __setstate__(self, state: dict[str, Any]) -> None:
        refuse_posix_paths(id(self))


def allow_posix_paths(failure: int) -> None:
    def new(cls: type[PosixPath], *parts: Any, **named: Any) -> Any:
        if threading.get_ident() in list(OPENING.values()):
            return PurePosixPath(*parts)
        return usual(cls, *parts, **named)

    with LOCK:
        if not OPENING:
            if can_make_posix_paths():
                return
            usual = PosixPath.__new__
            SET_ASIDE.append(vars(PosixPath).get("__new__"))
            PosixPath.__new__ = staticmethod(new)  # type: ignore[assignment]
        OPENING[failure] = threading.get_ident()


def refuse_posix_paths(failure: int) -> None:
    with LOCK:
        if OPENING.pop(failure, None) and not OPENING:
            if own := SET_ASIDE.pop():
                PosixPath.__new__ = own  # type: ignore[method-assign]
            else:
                del PosixPath.__new__


def can_make_posix_paths() -> bool:
    try:
        return bool(PosixPath())
    except NotImplementedError:
        return False
