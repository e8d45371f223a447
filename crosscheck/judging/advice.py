"""What to type instead, when a command cannot start or does not do what was meant."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from itertools import dropwhile, takewhile
from pathlib import Path

from crosscheck.judging.languages import first_line, holds_a_program, is_executable, language_of
from fast_solver.problem.errors import InputError, counted, escaped

SHELL = "cmd /c" if sys.platform == "win32" else "sh -c"
INTERPRETER = re.compile(r"(python|pypy|node|java)[\d.]*(exe)?")


def shell_line(words: Iterable[str]) -> str:
    """For this system's shell. On Windows, both cmd and PowerShell take double quotes."""
    if sys.platform != "win32":
        return shlex.join(words)
    # A space makes list2cmdline quote the word, and the NUL marks it for removal.
    marked = (word if re.fullmatch(r"[\w./\\:+-]+", word) else f"\0 {word}" for word in words)
    return subprocess.list2cmdline(marked).replace("\0 ", "")


def as_typed(*paths: str | Path) -> str:
    """Paths as they must be typed, so that none reads as an option or as several words."""
    return escaped(shell_line(map(as_argument, paths)))


def as_argument(path: str | Path) -> str:
    return f"./{path}" if str(path).startswith("-") else str(path)


def cannot_run(command: Sequence[str], reason: str) -> InputError:
    return InputError(f"cannot run {escaped(command[0])}: {_remedy(command, escaped(reason))}")


def _remedy(command: Sequence[str], reason: str) -> str:
    word, path = command[0], Path(command[0])
    if word and os.path.isdir(word):
        return f"it is a folder. Leave out the --, as in: crosscheck stress {as_typed(word)}"
    if not os.path.isfile(word):
        if found := shutil.which(word):
            return _why_not(Path(found), reason)
        return _missing(word, reason)
    if language := language_of(path):
        sources = as_typed(*(word for word in command if os.path.isfile(word)))
        return f"it is {language.name} source. Leave out the --, as in: crosscheck stress {sources}"
    if "/" not in word and is_executable(path):
        return f"it is not on PATH. Type: -- {escaped(shell_line([f'./{word}', *command[1:]]))}"
    if holds_a_program(path) and not os.access(path, os.X_OK):
        local = as_typed(word if "/" in word else f"./{word}")
        return f"it lacks the permission to run. Type: chmod +x {local} and then use: -- {local}"
    return _why_not(path, reason)


def _missing(word: str, reason: str) -> str:
    """For a command whose first word is neither a file nor on PATH."""
    if " " in word and shutil.which(word.partition(" ")[0]):
        return (
            "the whole command is one word, and no shell reads it."
            f" Leave out the quotes, or type: -- {SHELL} {as_typed(word)}"
        )
    if "/" in word:
        return reason
    return "no such file here, and no such command on PATH"


def _why_not(path: Path, reason: str) -> str:
    """For a file that is there, yet does not start."""
    line = first_line(path)
    if line.startswith(b"#!") and sys.platform == "win32":
        return f"Windows reads no #! line. Name its interpreter: -- INTERPRETER {as_typed(path)}"
    if line.startswith(b"#!") and line.endswith(b"\r\n"):
        return "its #! line ends in CRLF. Save the file with LF line ends"
    if line.startswith(b"#!"):
        wanted = escaped(line[2:].strip().decode(errors="replace"))
        return f"its #! line names {wanted}, which does not start. Correct that line"
    if holds_a_program(path):
        return f"{reason}. If it was built on another system, build it again on this one"
    return (
        "it is neither a binary for this system nor a script with a #! line."
        f" Name its interpreter, as in: -- INTERPRETER {as_typed(path)}"
    )


def check_one_program(command: Sequence[str]) -> None:
    """Refuse ``-- subs/*`` and ``-- python3 -u subs/*.py``, which test only the first file."""
    from_first_file = dropwhile(lambda word: not os.path.isfile(word) or _is_tool(word), command)
    paths = list(map(Path, takewhile(os.path.exists, from_first_file)))  # a wildcard gives a run
    others = [path for path in paths[1:] if _look_alike(paths[0], path)]
    if not others or Path(command[0]).stem == "go":  # go run makes one program of all its files
        return
    each = "run crosscheck once for each"
    if language_of(paths[0]) or is_executable(paths[0]):
        shown = as_typed(paths[0], *others[:2]) + (" ..." if len(others) > 2 else "")
        each = f"leave out the --, as in: crosscheck stress {shown}"
    raise InputError(
        f"only {escaped(paths[0])} would be tested, with {counted(len(others), 'other program')}"
        f" among its arguments.\n  To test them all, {each}"
        f"\n  If one command is meant, type: -- {SHELL} {as_typed(shell_line(command))}"
    )


def _is_tool(word: str) -> bool:
    """Such as .venv/bin/python or /usr/bin/valgrind."""
    name = Path(word).name
    found = not language_of(Path(word)) and shutil.which(name)
    return bool(INTERPRETER.fullmatch(name) or (found and os.path.samefile(found, word)))


def _look_alike(first: Path, other: Path) -> bool:
    """Whether one wildcard would give both, unlike a wrapper and its program: run.sh a.out."""
    if first.suffix and first.suffix == other.suffix:
        return True
    if not (language_of(other) or is_executable(other)):
        return False
    if first.parent == other.parent:
        return first.parent != Path() or first.suffix == other.suffix
    return first.parent.parent == other.parent.parent and Path() not in (first.parent, other.parent)
