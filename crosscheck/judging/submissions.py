"""The submissions in the files and folders that a user names. None may go without a row."""

import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from crosscheck.judging.advice import as_typed
from crosscheck.judging.helpers import helpers_of, stands_alone
from crosscheck.judging.languages import LANGUAGES, holds_a_program, is_executable, language_of
from fast_solver.problem.errors import InputError, escaped

KNOWN = " ".join(language.suffixes.split()[0] for language in LANGUAGES)
ARCHIVES = {".zip", ".tar", ".gz", ".tgz", ".bz2", ".xz", ".zst", ".rar", ".7z", ".jar"}
# What lies beside programs without being one: test data, headers, build files and their products.
TEST_DATA, HEADERS = {".in", ".ans", ".out", ".ok", ".expected"}, {".h", ".hpp", ".hh"}
PRODUCTS = {".o", ".so", ".dll", ".dylib", ".class", ".pyc", ".d", ".log"}
PROJECT_FILES = {".md", ".json", ".xml", ".toml", ".yml", ".yaml", ".lock", ".mod", ".sum", ".iml"}
COMPANIONS = TEST_DATA | HEADERS | PRODUCTS | PROJECT_FILES
COMPANION_NAMES = {"readme", "license", "makefile", "cmakelists", "requirements", "__init__"}
COMPANION_NAMES |= {"input", "output", "thumbs", "desktop"}
# In a student's own folder, these need no row beside the program's.
DOCUMENTS = {".txt", ".pdf", ".doc", ".docx", ".odt", ".rtf", ".tex", ".png", ".jpg", ".csv", ""}
SKIPPED_FOLDERS = {"__pycache__", "node_modules", "__MACOSX", "crosscheck-failures"}


class Submission(NamedTuple):
    path: Path
    helpers: Sequence[Path] = ()
    obstacle: str | None = None  # why it cannot be tested


def find_submissions(words: Sequence[str]) -> list[Submission]:
    """The files named, and what is in the folders named, each once."""
    found: dict[Path, Submission] = {}
    for word in words:
        if not os.path.isdir(word):
            check_solver(word)
            found[Path(word)] = Submission(Path(word))
            continue
        inside = with_helpers(list(submissions_in(Path(word), is_top=True)))
        if all(submission.obstacle for submission in inside):
            others = "".join(f"\n  {escaped(path)}: {obstacle}" for path, _, obstacle in inside)
            raise InputError(
                f"{escaped(word)} holds no source file ({KNOWN}) and no executable."
                f" Name a solver, as in: crosscheck stress sol.cpp{others}"
            )
        found |= {submission.path: submission for submission in inside}
    return list(found.values())


def check_solver(word: str) -> None:
    """Raise InputError, with what to type instead, unless this is a source or an executable."""
    path = Path(word)
    if not os.path.isfile(word):
        if shutil.which(word.strip().partition(" ")[0]):
            problem = f"not a file. A command goes after --, as in: -- {escaped(word)} ..."
        else:
            problem = "no such file or folder. Name a solver, as in: crosscheck stress sol.cpp"
    elif language_of(path) or is_executable(path):
        return
    elif holds_a_program(path):
        problem = obstacle_to(path)
    else:
        problem = (
            f"neither a source file ({KNOWN}) nor an executable."
            f" Give the command that runs it, as in: -- INTERPRETER {as_typed(path)}"
        )
    raise InputError(f"{escaped(word)}: {problem}")


def submissions_in(folder: Path, is_top: bool = False) -> Iterator[Submission]:
    try:
        paths = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    except OSError as error:
        yield Submission(folder, obstacle=f"it cannot be read: {error.strerror}")
        return
    built = names_of_binaries(paths)
    for path in paths:
        if path.is_dir():
            yield from submissions_below(path, is_top)
        elif path.name in built or path.name == "__init__.py":
            continue
        elif language_of(path) or is_executable(path):
            yield Submission(path, obstacle=None if path.is_file() else "it is no readable file")
        elif could_be_a_submission(path, is_top):
            yield Submission(path, obstacle=obstacle_to(path))


def submissions_below(folder: Path, is_students: bool) -> list[Submission]:
    """A student's folder gets a row even if nothing in it does."""
    if folder.name in SKIPPED_FOLDERS or os.path.exists(folder / "pyvenv.cfg"):
        return []
    if folder.is_symlink():
        return [Submission(folder, obstacle="it is a link to a folder: name it by itself")]
    found = list(submissions_in(folder))
    if found or not is_students:
        return found
    suffixes = {path.suffix for path in folder.rglob("*") if path.is_file()}
    is_ours = suffixes and suffixes <= COMPANIONS - {".md", ".class"}
    return [] if is_ours else [Submission(folder, obstacle="it holds no program")]


def could_be_a_submission(path: Path, is_top: bool) -> bool:
    if holds_a_program(path) or language_of(Path(path.stem)):
        return True
    if path.suffix.lower() in COMPANIONS or path.stem.lower() in COMPANION_NAMES:
        return False
    return is_top or path.suffix.lower() not in DOCUMENTS


def obstacle_to(path: Path) -> str:
    if holds_a_program(path):
        return f"it lacks the permission to run. Type: chmod +x {as_typed(path)}"
    if path.suffix.lower() in ARCHIVES:
        return "it is an archive: unpack it"
    if language_of(Path(path.stem)):
        return f"its name ends in {escaped(path.suffix)}: rename it to {escaped(path.stem)}"
    return "it is neither in a known language nor an executable"


def names_of_binaries(paths: list[Path]) -> set[str]:
    """What the sources among these would be called once compiled: sol.cpp gives sol or sol.out."""
    native = [p for p in paths if (kind := language_of(p)) and kind.run.startswith("{program}")]
    names = {path.stem + suffix for path in native for suffix in ("", ".out", ".exe", ".bin")}
    return names | {"a.out", "a.exe"} if len(native) == 1 else names


def with_helpers(found: list[Submission]) -> list[Submission]:
    """A file that a program uses is part of that submission, and none of its own."""
    found = [s if s.obstacle else s._replace(helpers=helpers_of(s.path)) for s in found]
    users: dict[Path, set[Path]] = {s.path.resolve(): set() for s in found}
    for submission in found:
        for helper in submission.helpers:
            users.setdefault(helper.resolve(), set()).add(submission.path.resolve())

    def is_a_program(path: Path) -> bool:
        """Of files that use each other in a circle, and that nothing else uses, it is any with an
        entry, or else all."""
        circle = {user for user in users[path] if path in users[user]}
        if circle != users[path] or stands_alone(path):
            return stands_alone(path)
        return not any(map(stands_alone, circle))

    return [submission for submission in found if is_a_program(submission.path.resolve())]
