"""How each language is built and run, in the manner of contest judges."""

import os
import re
from pathlib import Path
from typing import NamedTuple


class Language(NamedTuple):
    """``build`` and ``run`` are split into words, and then building.py fills in each {field}.

    {sources} is the program and the helpers that must be named, and {copies} are copies of those.
    """

    name: str
    suffixes: str
    build: str
    run: str = "{out}/solver"
    slowness: int = 1  # a factor on the default time limit


LANGUAGES = [
    Language(
        "C", ".c", "gcc -O2 -std=gnu17 -DONLINE_JUDGE {sanitize} -o {out}/solver {sources} -lm"
    ),
    Language(
        "C++",
        ".cpp .cc .cxx .c++ .C",
        "g++ -O2 -std=gnu++20 -DONLINE_JUDGE {sanitize} -o {out}/solver {sources}",
    ),
    Language(
        "Rust",
        ".rs",
        "rustc -O --edition=2021 --cfg ONLINE_JUDGE --crate-name solver -o {out}/solver {source}",
    ),
    Language("Go", ".go", "go build -buildmode=exe -tags ONLINE_JUDGE -o {out}/solver {copies}"),
    Language(
        "Java",
        ".java",
        "javac -encoding UTF-8 -proc:none -cp {out} -d {out} {copies}",
        "java {collector} -XX:-UsePerfData -Xss{stack_kib}k -Xmx{heap_mib}m"
        " -DONLINE_JUDGE=true -cp {out} {main_class}",
        slowness=2,
    ),
    Language(
        "Python",
        ".py",
        "python3 -I -c {check_python} {source}",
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
import sys
sys.tracebacklimit = 0
compile(open(sys.argv[1], "rb").read(), sys.argv[1], "exec")
print(sys.executable)
"""

COMMENT_OR_LITERAL = re.compile(
    r'//[^\n]*|/\*.*?\*/|""".*?"""|"(?:\\.|[^"\\\n])*"|' + r"'(?:\\.[^'\n]*|[^'\\])'", re.DOTALL
)

# A line such as #!/bin/sh, or the first bytes of a Linux or macOS binary.
PROGRAM_START = re.compile(rb"#![ \t]*\S|\x7fELF|\xcf\xfa\xed\xfe|\xca\xfe\xba\xbe")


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
    is_part = path.suffix in (".o", ".so", ".dylib", ".class")
    return not is_part and bool(PROGRAM_START.match(first_line(path)))


def is_executable(path: Path) -> bool:
    return holds_a_program(path) and os.access(path, os.X_OK)
