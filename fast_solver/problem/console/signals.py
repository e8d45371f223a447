"""SIGTERM and SIGHUP, as from a cancelled CI job or a closed terminal, unwind like Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def ending_like_ctrl_c(*, then_die: bool = False) -> Iterator[None]:
    """Raise KeyboardInterrupt in the block, so that it ends its children and removes its drafts.

    With ``then_die``, the signal ends the process after that, as it would have done at once.
    A signal that is ignored, as under nohup, or that has a handler, is left alone.
    """
    received: list[int] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        received.append(number)
        if not isinstance(sys.exception(), KeyboardInterrupt):  # timeout(1) sends each one twice
            on_ctrl_c = signal.getsignal(signal.SIGINT)
            (on_ctrl_c if callable(on_ctrl_c) else signal.default_int_handler)(signal.SIGINT, frame)

    names = ["SIGTERM", "SIGHUP"] if threading.current_thread() is threading.main_thread() else []
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    ours = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in ours:
            signal.signal(number, interrupt)
        yield
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)
        if received and then_die:
            signal.raise_signal(received[0])
