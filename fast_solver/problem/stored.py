"""Open a ``Solution`` that an earlier version pickled. Each function leads to the next version."""

from typing import Any

State = dict[str, Any]


def solution_state(state: State) -> State:
    return from_version_4(from_version_2(state))


def from_version_2(state: State) -> State:
    """Versions 1 and 2 had no ``proven``. Prices or stranded items are a proof."""
    return {"proven": bool(state["prices"] or state["stranded"])} | state


def from_version_4(state: State) -> State:
    return {"_figures" if name == "_findings" else name: value for name, value in state.items()}
