"""How each language is built and run, in the manner of contest judges."""

import os
import re
import shlex
import shutil
import sys
from pathlib import Path
from typing import NamedTuple


class Language(NamedTuple):
    """``build`` and ``run`` are split into words, and then building.py fills in each {field}.

    {sources} is the program and the helpers that must be named, and {copies} are copies of those.
    """

    name: str
    suffixes: str
    build: str
    run: str = "{program}"
    slowness: int = 1  # a factor on the default time limit

    def builder(self) -> str:
        """The program that ``build`` starts on this system."""
        first = self.build.split()[0]
        return tools().get(first.strip("{}"), [first])[0]


LANGUAGES = [
    Language(
        "C",
        ".c",
        "{cc} -O2 -std=gnu17 -DONLINE_JUDGE {sanitize} {stack} -o {program} {sources} -lm",
    ),
    Language(
        "C++",
        ".cpp .cc .cxx .c++ .C",
        "{cxx} -O2 -std=gnu++20 -DONLINE_JUDGE {sanitize} {stack} -idirafter {headers}"
        " -o {program} {sources}",
    ),
    Language(
        "Rust",
        ".rs",
        "rustc -O --edition=2021 --cfg ONLINE_JUDGE --crate-name solver -o {program} {source}",
    ),
    Language("Go", ".go", "go build -buildmode=exe -tags ONLINE_JUDGE -o {program} {copies}"),
    Language(
        "Java",
        ".java",
        "javac -encoding {encoding} -proc:none -cp {out} -d {out} {copies}",
        "java {collector} -XX:-UsePerfData -Xss{stack_kib}k -Xmx{heap_mib}m"
        " -DONLINE_JUDGE=true -cp {out} {main_class}",
        slowness=2,
    ),
    Language(
        "Python",
        ".py",
        "{python} -I -c {check_python} {source}",
        "{printed} -B {source}",
        slowness=5,
    ),
    Language(
        "JavaScript",
        ".js .cjs .mjs",
        "node --check {source}",
        "node --stack-size={stack_kib} --max-old-space-size={heap_mib} {source}",
        slowness=2,
    ),
]
# The library's own assertions catch an index that is past a vector's end but within its capacity.
SANITIZE = [
    *["-g", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"],
    *["-D_GLIBCXX_ASSERTIONS", "-D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_FAST"],
]
BY_SUFFIX = {suffix: language for language in LANGUAGES for suffix in language.suffixes.split()}

# Keeps Go and rustup from downloading anything.
BUILD_ENVIRONMENT = {
    "ONLINE_JUDGE": "1",
    "GO111MODULE": "off",
    "GOFLAGS": "",
    "GOPROXY": "off",
    "GOTOOLCHAIN": "local",
    "RUSTUP_AUTO_INSTALL": "0",
}

# It prints the interpreter, because python3 may be a wrapper that is slow to start, as pyenv's is.
CHECK_PYTHON = """
import os, sys, tokenize
sys.tracebacklimit = 0
compile(tokenize.open(sys.argv[1]).read(), sys.argv[1], "exec")
sys.stdout.buffer.write(os.fsencode(sys.executable))
"""

COMMENT_OR_LITERAL = re.compile(
    r'//[^\n]*|/\*.*?\*/|""".*?"""|"(?:\\.|[^"\\\n])*"|' + r"'(?:\\.[^'\n]*|[^'\\])'", re.DOTALL
)

# A line such as #!/bin/sh, or the first bytes of a Linux or macOS binary.
PROGRAM_START = re.compile(rb"#![ \t]*\S|\x7fELF|\xcf\xfa\xed\xfe|\xca\xfe\xba\xbe")


def tools() -> dict[str, list[str]]:
    """The programs that depend on the system. On Windows, python3 may only open the Store."""
    return {
        "cc": compiler("CC", "gcc", "clang"),
        "cxx": compiler("CXX", "g++", "clang++"),
        "python": [sys.executable if sys.platform == "win32" else "python3"],
    }


def compiler(variable: str, usual: str, other: str) -> list[str]:
    if not (chosen := os.environ.get(variable, "").strip()):
        return [other if shutil.which(other) and not shutil.which(usual) else usual]
    try:  # a path with spaces, or else words such as: ccache g++ -m64
        return [chosen] if shutil.which(chosen) else shlex.split(chosen.replace("\\", "/"))
    except ValueError:
        return [chosen]


def language_of(path: Path) -> Language | None:
    return BY_SUFFIX.get(path.suffix) or BY_SUFFIX.get(path.suffix.lower())


def bare_code(source: str) -> str:
    """Without the comments and the literals of C, Java and their like."""
    return COMMENT_OR_LITERAL.sub(" ", source)


def first_line(path: Path) -> bytes:
    """Empty for anything but a file that can be read."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.readline(256)
    except OSError:
        return b""


def holds_a_program(path: Path) -> bool:
    """By its content, since on some drives every file has the permission to run."""
    if sys.platform == "win32":
        is_exe = path.suffix.lower() == ".exe" and first_line(path).startswith(b"MZ")
        return is_exe or (path.suffix.lower() in (".bat", ".cmd") and path.is_file())
    is_part = path.suffix in (".o", ".so", ".dylib", ".class")
    return not is_part and bool(PROGRAM_START.match(first_line(path)))


def is_executable(path: Path) -> bool:
    return holds_a_program(path) and os.access(path, os.X_OK)
