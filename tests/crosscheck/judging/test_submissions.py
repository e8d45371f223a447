"""In a folder, a program and its helpers are one submission, and no submission goes unlisted."""

import os
import shutil
from pathlib import Path

import pytest

from crosscheck.checking.answers import proven
from crosscheck.judging.building import build
from crosscheck.judging.languages import language_of
from crosscheck.judging.submissions import find_submissions
from fast_solver import InputError, Instance

EXPECTED = [proven(Instance.from_pairs([(1, 2, 7), (2, 3, 0), (1, 3, 0)]))]
JAVA_MAIN = "public static void main(String[] w) { System.out.println(Dsu.seven()); }"
JAVA_DSU = "public class Dsu { public static int seven() { return 7; } %s }"
C_MAIN = '#include <stdio.h>\n%s\nint main() { printf("%%d\\n", seven()); }'
C_SEVEN = "int seven(void) { return 7; }"
PROJECTS = {  # the program comes first, and each prints 7
    "python": {
        "sol.py": "import dsu\nprint(dsu.seven)",
        "dsu.py": "from lib.deep import seven\nif __name__ == '__main__': print('a self-test')",
        "lib/__init__.py": "",
        "lib/deep.py": "from .deeper import seven",
        "lib/deeper.py": "seven = 7",
    },
    "c-header": {"a.c": C_MAIN % '#include "d.h"', "d.h": "int seven(void);", "d.c": C_SEVEN},
    "c-included": {"a.c": C_MAIN % '#include "parts/d.c"', "parts/d.c": C_SEVEN},
    "cpp-declared": {"z.cpp": C_MAIN % "int seven();", "d.cpp": C_SEVEN},
    "javascript": {"a.js": "console.log(require('./d').seven)", "d.js": "exports.seven = 7"},
    "java": {"Main.java": f"public class Main {{ {JAVA_MAIN} }}", "Dsu.java": JAVA_DSU % ""},
    "java-helper-with-a-main": {
        "sol.java": f"class Sol {{ {JAVA_MAIN} }}",
        "Dsu.java": JAVA_DSU % "public static void main(String[] w) {}",
    },
    "java-packages": {
        "src/app/Main.java": f"package app; import util.Dsu; class Main {{ {JAVA_MAIN} }}",
        "src/util/Dsu.java": "package util; " + JAVA_DSU % "",
    },
    "go": {
        "main.go": 'package main\nimport "fmt"\nfunc main() { fmt.Println(seven()) }',
        "d.go": "package main\nfunc seven() int { return 7 }",
    },
    "rust": {"a.rs": 'mod d; fn main() { println!("{}", d::S); }', "d.rs": "pub const S: u8 = 7;"},
}
SLOW = "java", "go", "rust"


def write(files, folder="subs"):
    for name, text in files.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text)


def rows(*words):
    return {s.path.as_posix(): s.obstacle for s in find_submissions(words or ["subs"])}


def passes(path):
    tool = language_of(Path(path)).builder()
    if not shutil.which(tool) and not os.environ.get("EVERY_BACKEND"):
        pytest.skip(f"needs {tool}")
    return build(Path(path), Path(), None, 1024).try_on(EXPECTED).fault is None


def test_a_folder_for_each_student_gives_a_row_for_each():
    for student, files in PROJECTS.items():
        write(files | {"report.pdf": "", "Makefile": ""}, f"subs/{student}")
    assert rows() == {f"subs/{name}/{next(iter(files))}": None for name, files in PROJECTS.items()}


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.long] * name.startswith(SLOW)) for name in PROJECTS],
)
def test_a_program_is_built_with_its_helpers(name):
    write(PROJECTS[name])
    assert passes(f"subs/{next(iter(PROJECTS[name]))}")


def test_a_stray_file_spoils_no_complete_program():
    write({"a.c": C_MAIN % C_SEVEN, "scraps.c": "int printf(oops) { not C"})
    assert passes("subs/a.c")


@pytest.mark.long
def test_a_compile_error_in_a_helper_has_its_name():
    write(PROJECTS["java"] | {"Dsu.java": JAVA_DSU % "oops"})
    with pytest.raises(InputError, match=r"subs.Dsu\.java:1"):
        passes("subs/Main.java")


def test_students_side_by_side_stay_apart():
    alike = f"class Dsu {{ }} class Main {{ {JAVA_MAIN} }}"
    write({"ann.java": alike, "bob.java": alike, "cy.c": C_MAIN % C_SEVEN, "di.c": C_SEVEN})
    assert list(rows()) == ["subs/ann.java", "subs/bob.java", "subs/cy.c", "subs/di.c"]


def test_a_program_that_another_imports_keeps_its_row():
    solver = "import b\nif __name__ == '__main__': print(input())"
    write({"sol.py": solver, "b.py": "import sol", "c.py": "import d", "d.py": "import c"})
    write({"test_sol.py": "import sol"}, "subs")
    assert list(rows()) == ["subs/c.py", "subs/d.py", "subs/sol.py", "subs/test_sol.py"]


@pytest.mark.posix
def test_whatever_may_be_a_submission_has_a_row_and_a_reason():
    reasons = {
        "bob.kt": "known language",
        "cy.cpp.txt": "rename it to cy.cpp",
        "di.zip": "unpack it",
        "ed.pdf": "known language",
        "group/flo.zig": "known language",
        "locked": "chmod +x",
    }
    others = ["README", "1.in", "1.ans", "x.h", ".h.py", ".git/x.c", "data/2.in", "gus/essay.docx"]
    write(dict.fromkeys([*reasons, *others, "a.py", "b.cpp"], "") | {"locked": "#!/bin/sh\n"})
    Path("subs/hal").mkdir()
    reasons |= {"gus": "holds no program", "hal": "holds no program"}
    found = rows("subs", "subs/a.py")
    assert found.keys() == {f"subs/{name}" for name in [*reasons, "a.py", "b.cpp"]}
    assert all(words in found[f"subs/{name}"] for name, words in reasons.items())


@pytest.mark.posix
def test_a_binary_beside_its_source_is_no_second_submission():
    write({"b.cpp": "", "b": "#!/bin/sh\n", "run": "#!/bin/sh\n"})
    for name in "b", "run":
        Path("subs", name).chmod(0o755)
    assert rows() == {"subs/b.cpp": None, "subs/run": None}
