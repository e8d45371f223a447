"""Every program that differs from a C source by one small change."""

import re
from collections.abc import Iterator
from typing import NamedTuple

TOKEN = re.compile(r"""//.*|".*?"|'.'|\w+|->|\+\+|--|&&|\|\||[-+<>=!]=|\S""")
SWAPS = {
    "<": ["<=", ">"],
    "<=": ["<", ">="],
    ">": [">=", "<"],
    ">=": [">", "<="],
    "==": ["!=", "<=", ">="],
    "!=": ["==", "<", ">"],
    "+": ["-"],
    "-": ["+"],
    "*": ["+"],
    "++": ["--"],
    "--": ["++"],
    "+=": ["-=", "="],
    "&&": ["||"],
    "||": ["&&"],
    "continue": ["break"],
    "int": ["short", "signed char"],
}
ARRAY = re.compile(r"static [\w ]+\[")
STATEMENT = re.compile(r"\s+(?!int |return |for ).*;")  # one that can go without a compile error


class Mutant(NamedTuple):
    name: str  # the changed line, which stays the same when other lines move
    source: str


def replacements(token: str, line: str) -> list[str]:
    if token.isdigit() and ARRAY.match(line):
        return [str(int(token) - 1)]  # a longer array is never wrong
    if token.isdigit():
        return [str(int(token) - 1), str(int(token) + 1)]
    if token.startswith("'"):
        return [f"({token} - 1)", f"({token} + 1)"]
    return SWAPS.get(token, [])


def changes(line: str) -> Iterator[tuple[str, str]]:
    """A name and the new line, for each change to a line."""
    if line.startswith("#include") or "main(" in line:
        return
    for token in TOKEN.finditer(line):
        for new in replacements(token[0], line):
            changed = line[: token.start()] + new + line[token.end() :]
            yield changed.split("  //")[0].strip(), changed
    if STATEMENT.fullmatch(line):
        yield f"without {line.strip()}", ";"


def mutants(source: str) -> Iterator[Mutant]:
    lines = source.splitlines()
    for i, line in enumerate(lines):
        for name, changed in changes(line):
            yield Mutant(name, "\n".join([*lines[:i], changed, *lines[i + 1 :], ""]))
