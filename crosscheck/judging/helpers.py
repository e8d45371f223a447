"""Which other source files a program uses, as far as its text shows."""

import ast
import os
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from crosscheck.judging.languages import Language, bare_code, language_of


class Signs(NamedTuple):
    """Patterns in a language's source. The first group of each is a name."""

    entry: str  # where a program starts
    loads: str = "(?!)"  # a file that the compiler or the interpreter finds for itself
    places: str = "{}"  # where that file may be
    defines: str = "(?!)"  # what a file offers to those that it is built with


C = Signs(
    r"\bmain\s*\(",
    r'#\s*include\s*"(.+?)"',
    defines=r"\b(?!(?:if|for|while|switch|catch)\b)(\w+)\s*\([^;{}()]*\)[^;{}]*\{",
)
SIGNS = {
    "C": C,
    "C++": C,
    "Go": Signs(r"\bfunc\s+main\b", defines=r"(?m)^(?:func|type|var|const)\s+(?:\(.*?\)\s*)?(\w+)"),
    "Java": Signs(r"\bvoid\s+main\s*\(", defines=r"\b(?:class|interface|enum|record)\s+(\w+)"),
    "Rust": Signs(r"\bfn\s+main\b", r"\bmod\s+(\w+)\s*;", "{}.rs {}/mod.rs {stem}/{}.rs"),
    "Python": Signs(r"__name__\s*=="),
    "JavaScript": Signs(
        r"require\.main\b",
        r"""(?:require\s*\(|import\s*\(|import|from)\s*["'](\.\.?/.+?)["']""",
        "{} {}.js {}.cjs {}/index.js",
    ),
}
READS_INPUT = re.compile(r"stdin|input\(|(open|Sync|read)\(0\b|System\.in|\bcin\b|scanf|getchar")


def helpers_of(program: Path) -> list[Path]:
    """The sources that it uses, itself or through the others."""
    return [path for path in files_of(program)[1:] if language_of(path)]


def files_of(program: Path) -> list[Path]:
    """The program, and then its helpers and its headers."""
    if not (language := language_of(program)):
        return [program]
    found = [program]
    for path in found:
        for used in [*loaded_by(path, program, language.name), *built_with(path, found, language)]:
            if not any(map(used.samefile, found)):
                found.append(used)
    return found


def to_link(program: Path) -> list[Path]:
    """The helpers that the compiler must be given, since no file includes them."""
    language, helpers = language_of(program), helpers_of(program)
    if not language or language.name not in ("C", "C++", "Go", "Java"):
        return []
    included = [p for path in [program, *helpers] for p in loaded_by(path, program, language.name)]
    return [path for path in helpers if not any(map(path.samefile, included))]


def stands_alone(path: Path) -> bool:
    """A file that another uses is a program too, if it has an entry and reads the input."""
    language = language_of(path)
    entry = language and re.search(SIGNS[language.name].entry, text_of(path))
    return bool(entry and READS_INPUT.search(text_of(path)))


def loaded_by(path: Path, program: Path, language: str) -> list[Path]:
    if language == "Python":
        return [file for file in imported_by(path, program.parent) if file.is_file()]
    signs = SIGNS[language]
    places = signs.places.replace("{stem}", path.stem).split()
    names = re.findall(signs.loads, text_of(path))
    files = [path.parent / place.replace("{}", name) for name in names for place in places]
    return [file for file in files if os.path.isfile(file)]


def imported_by(path: Path, root: Path) -> Iterator[Path]:
    """Where each module that it imports would be."""
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse(path.read_bytes())))
    except (OSError, SyntaxError, ValueError, RecursionError, MemoryError):
        return
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            module, level = getattr(node, "module", None) or "", getattr(node, "level", 0)
            for alias in node.names:
                place = path.parent.joinpath(*[".."] * (level - 1)) if level else root
                for part in filter(None, f"{module}.{alias.name}".split(".")):
                    yield place / f"{part}.py"
                    place = place / part
                    yield place / "__init__.py"


def built_with(path: Path, found: list[Path], language: Language) -> Iterator[Path]:
    """The files nearby that define a name which this one uses and those found so far lack."""
    signs, code = SIGNS[language.name], bare_code(text_of(path))
    wanted = set(re.findall(r"\w+", code)) - {"main", "init"}
    for known in found:
        wanted -= set(re.findall(signs.defines, bare_code(text_of(known))))
    for folder in folders_for(path, code) if language.name == "Java" else [path.parent]:
        for other in sorted(folder.glob("*")):
            if language_of(other) == language and other.is_file():
                its_code = bare_code(text_of(other))
                has_room = language.name == "Java" or not re.search(signs.entry, its_code)
                if has_room and (names := wanted & set(re.findall(signs.defines, its_code))):
                    wanted -= names
                    yield other


def folders_for(path: Path, code: str) -> list[Path]:
    """A Java file's own folder, and those of the packages that it imports."""
    package = re.search(r"\bpackage\s+([\w.]+)", code)
    root = path.parent.joinpath(*[".."] * (package[1].count(".") + 1 if package else 0))
    imports = re.findall(r"\bimport\s+(?:static\s+)?([a-z_\d.]+)\.", code)
    return [path.parent, *(Path(os.path.normpath(root / n.replace(".", "/"))) for n in imports)]


def text_of(path: Path) -> str:
    try:
        return path.read_text("utf-8-sig", "replace")
    except OSError:
        return ""
