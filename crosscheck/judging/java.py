"""What Java insists on: the source file's name, the class to start, and just one collector."""

import io
import os
import re
import subprocess
from pathlib import Path

from crosscheck.judging.languages import bare_code

PUBLIC_TYPE = re.compile(r"\bpublic\s+(?:\w+\s+)*?(?:class|interface|enum|record)\s+([\w$]+)")
OPTIONS_FROM = ["JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"]
SERIAL = "-XX:+UseSerialGC"
# A class file's constants, by their tags: how many bytes follow, if that is not 2.
TEXT, SIZES = 1, {15: 3, 5: 8, 6: 8} | dict.fromkeys([3, 4, 9, 10, 11, 12, 17, 18], 4)
USUAL_MAIN, NEWER_MAIN = (b"main", b"([Ljava/lang/String;)V"), (b"main", b"()V")


def public_class(source: str) -> str | None:
    """The public class that is inside no other. The file must be named after it."""
    code = bare_code(source)
    for match in PUBLIC_TYPE.finditer(code):
        if code.count("{", 0, match.start()) == code.count("}", 0, match.start()):
            return match[1]
    return None


def collector() -> list[str]:
    """The serial one, as on contest judges, unless the user's environment has chosen another."""
    if any(map(os.environ.get, OPTIONS_FROM)):
        tried = subprocess.run(["java", SERIAL, "-version"], capture_output=True)
        return [] if tried.returncode else [SERIAL]
    return [SERIAL]


def main_class(folder: Path, source: Path) -> str | None:
    """The compiled class that has a main method, with its package, as in ``contest.Main``."""
    code = bare_code(source.read_text("utf-8", "replace"))
    found = []
    for path in folder.rglob("*.class"):
        methods, name = methods_in(path.read_bytes()), path.stem
        if methods & {USUAL_MAIN, NEWER_MAIN}:
            declared = rf"\b(class|interface|enum|record)\s+{re.escape(name.partition('$')[0])}\b"
            faults = not re.search(declared, code), USUAL_MAIN not in methods, name != source.stem
            found.append((*faults, name != "Main", "$" in name, path))
    return ".".join(min(found)[-1].relative_to(folder).with_suffix("").parts) if found else None


def methods_in(class_file: bytes) -> set[tuple[bytes, bytes]]:
    """The name and the signature of each method that a class declares."""
    read = io.BytesIO(class_file[8:]).read

    def number(size: int = 2) -> int:
        return int.from_bytes(read(size))

    def member() -> tuple[bytes, bytes]:
        _, name, signature = number(), number(), number()
        for _ in range(number()):  # its attributes
            read(2)
            read(number(4))
        return constants[name], constants[signature]

    constants, count = [b""], number()
    while len(constants) < count:
        tag = number(1)
        constant = read(number() if tag == TEXT else SIZES.get(tag, 2))
        constants += [constant] * (2 if SIZES.get(tag) == 8 else 1)  # a long takes two places
    read(6)
    read(2 * number())  # the interfaces
    _fields = [member() for _ in range(number())]
    return {member() for _ in range(number())}
