"""Which spellings in a table stand for one item."""

import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np

from fast_solver.problem.errors import InputError, quoted

ODD_SPACES = re.compile(r"[^\S ]\s*| \s+")
WHOLE_FLOAT = re.compile(r"(?<![^\0])(-?[0-9]+)[.,]0{1,2}(?=\0)")  # 2.0, among names joined by NUL


def merged(
    names: list[str], ends: Any, rule: str | None, blame: Callable[[int, str], InputError]
) -> tuple[list[str], Any]:
    """The items behind distinct names, and an array of positions in ``names`` moved to match."""
    if (spelled := respelled(names, rule, blame)) is names:
        return names, ends
    position = {name: k for k, name in enumerate(dict.fromkeys(spelled))}
    return list(position), np.array([position[name] for name in spelled], np.int32)[ends]


def respelled(
    names: list[str], rule: str | None, blame: Callable[[int, str], InputError]
) -> list[str]:
    """Each name in the first of its item's spellings. ``rule`` is ``--names``.

    ``blame`` makes the error for the name at a position.
    """
    if rule == "exact":
        return names
    plain = given = "\0".join(names) + "\0"
    if "  " in plain or not "".join(names).isprintable():
        plain = ODD_SPACES.sub(" ", plain)
    if ".0" in plain or ",0" in plain:
        plain = WHOLE_FLOAT.sub(r"\1", plain)
    plain = plain.casefold() if rule else plain
    loose = unicodedata.normalize("NFKC", plain).casefold().replace(".\0", "\0")
    if loose == given or len(set(loose.split("\0")[:-1])) == len(set(names)):
        return names
    first: dict[str, str] = {}
    spelled = [first.setdefault(x, y) for x, y in zip(plain.split("\0"), names, strict=False)]
    first.clear()
    for k, (key, name) in enumerate(zip(loose.split("\0"), spelled, strict=False)):
        if (twin := first.setdefault(key, name)) != name:
            by_case = twin.casefold() == name.casefold()
            fix = "pass --names ignore-case" if by_case else "spell them alike"
            cause = f"{quoted(twin)} and {quoted(name)} could be one item"
            raise blame(k, f"{cause}: {fix} if they are, or pass --names exact if not")
    return spelled
