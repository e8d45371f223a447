"""From a source file or an executable to a program that can be judged."""

import os
import re
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from crosscheck.judging import java, languages, stack, watchdog
from crosscheck.judging.helpers import files_of, to_link
from crosscheck.judging.languages import Language, language_of
from crosscheck.judging.programs import CommandSolver, default_limit
from crosscheck.judging.submissions import check_solver
from crosscheck.judging.verdicts import block
from fast_solver.problem.errors import InputError, escaped

BUILD_SECONDS, BUILD_MEMORY = 120, 4096 * watchdog.MIB


def build(
    path: Path, scratch: Path, time_limit: float | None, memory_limit: int, sanitize: bool = False
) -> CommandSolver:
    """Compile a source file into a new folder in ``scratch``. An executable is taken as it is."""
    check_solver(str(path))
    command = [str(path.absolute())]
    if language := language_of(path):
        options = scratch, memory_limit, sanitize
        try:
            command = _compile(language, [path], *options)
        except InputError:  # only now, so that no guess of ours can spoil a program that builds
            if not (helpers := to_link(path)):
                raise
            command = _compile(language, [path, *helpers], *options)
    command = stack.with_large_stack(command, scratch.absolute())
    seconds = default_limit(str(path), sanitize) if time_limit is None else time_limit
    return CommandSolver(tuple(command), seconds, memory_limit, str(path), sanitize=sanitize)


def _compile(
    language: Language, paths: list[Path], scratch: Path, memory_limit: int, sanitize: bool
) -> list[str]:
    """Return the command that runs the result. The first path is the program."""
    path, out = paths[0], Path(tempfile.mkdtemp(dir=scratch)).absolute()
    builder = language.builder()
    for tool in builder, language.run.split()[0]:
        if "{" not in tool and not shutil.which(tool):
            hint = {"C": ", or another in CC", "C++": ", or another in CXX"}.get(language.name, "")
            cause = f"{escaped(path)} is {language.name}, which needs {escaped(tool)} on PATH"
            raise InputError(cause + hint)
    copies = [_copy(language, source, out, k) for k, source in enumerate(paths)]
    fields: dict[str, Any] = {
        "source": path.absolute(),
        "sources": [source.absolute() for source in paths],
        "encoding": "UTF-8" if all(map(_is_plain_utf8, copies)) else "ISO-8859-1",  # any byte
        "copies": copies,
        "out": out,
        "program": out / ("solver.exe" if sys.platform == "win32" else "solver"),
        "headers": Path(__file__).with_name("include"),
        "stack": stack.LINKER_FLAGS,
        **languages.tools(),
        "sanitize": languages.SANITIZE if sanitize else [],
        "check_python": languages.CHECK_PYTHON,
        # A runtime needs some of each limit for itself.
        "stack_kib": stack.large_stack() // 1024 * 7 // 8,
        "heap_mib": max(memory_limit - 96, memory_limit // 2, 8),
    }
    environment = {**languages.BUILD_ENVIRONMENT, "TMPDIR": str(out)}
    words = _filled_in(language.build, fields)
    result = watchdog.run(words, b"", BUILD_SECONDS, BUILD_MEMORY, environment)
    if result.exceeded or result.code:
        said = (result.first_errors or result.output).decode(errors="replace")
        ending = f"reached its {result.exceeded}" if result.exceeded else "says"
        title = f"{escaped(path)} does not compile. {escaped(builder)} {ending}"
        said = _with_users_names(said, paths, copies).expandtabs().rstrip() or "(nothing)"
        advice = [
            f"Save {escaped(file)} as UTF-8, without a byte order mark"
            for file in files_of(path)
            if not _is_plain_utf8(file)
        ]
        raise InputError("\n".join([*block(title, said), *advice]))
    fields["printed"] = os.fsdecode(result.output).strip().rpartition("\n")[2]
    if language.name == "Java":
        fields["collector"] = java.collector()
        fields["main_class"] = java.main_class(out, copies[0])
        if not fields["main_class"]:
            raise InputError(f"{escaped(path)} has no class with a main method")
    return _filled_in(language.run, fields)


def _filled_in(template: str, fields: dict[str, Any]) -> list[str]:
    """A list becomes several words. The first word is made to work from any folder."""
    words: list[str] = []
    for word in template.split():
        many = fields.get(word[1:-1]) if word.startswith("{") else None
        words += map(str, many) if isinstance(many, list) else [word.format_map(fields)]
    return [os.path.abspath(shutil.which(words[0]) or words[0]), *words[1:]]


def _copy(language: Language, path: Path, out: Path, number: int) -> Path:
    """A copy for compilers that mind a file's name. Go, for one, would ignore sol_test.go."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {escaped(path)}: {error.strerror}") from None
    copy = out / f"Main{number or ''}{language.suffixes.split()[0]}"
    if language.name == "Java":
        (folder := out / f"source-{number}").mkdir()
        copy = folder / f"{java.public_class(source.decode(errors='replace')) or 'Main'}.java"
    copy.write_bytes(source)
    return copy


def _is_plain_utf8(path: Path) -> bool:
    try:
        return not path.read_text("utf-8").startswith("\ufeff")
    except (OSError, UnicodeError):
        return False


def _with_users_names(said: str, paths: list[Path], copies: list[Path]) -> str:
    names = {}
    for path, alias in zip(paths, copies, strict=True):
        names[str(path.absolute())] = names[str(alias)] = str(path)
        with suppress(ValueError):  # on another drive
            names[os.path.relpath(alias)] = str(path)
    return re.sub(f"(?:\\./)?({'|'.join(map(re.escape, names))})", lambda m: names[m[1]], said)
