import os
import pickle
import shutil
import sys
from pathlib import Path

import pytest

from crosscheck.checking.answers import proven
from crosscheck.judging.advice import wildcard_warning
from crosscheck.judging.building import build, find_solvers
from crosscheck.judging.languages import language_of
from crosscheck.judging.programs import CommandSolver
from fast_solver import InputError, Instance

DEPTH = 500_000  # too deep for the usual stack of 8 MiB
EXPECTED = [proven(Instance.from_pairs([(1, 2, DEPTH), (2, 3, 0), (1, 3, 0)]))]
JAVA_BODY = """{
    static int down(int n) { return n == 0 ? 0 : 1 + down(n - 1); }
    public static class Inner {}
    public static void main(String[] words) {
        if (System.getProperty("ONLINE_JUDGE") != null) System.out.println(down(500000));
    }
}"""
C = """#include <stdio.h>
int down(int n) { volatile char pad[99]; pad[0] = 1; return n ? down(n - 1) + pad[0] : 0; }
#if defined ONLINE_JUDGE && defined __OPTIMIZE__
int main() { printf("%d\\n", down(500000)); }
#endif"""

# Each prints DEPTH, but only with a large stack and ONLINE_JUDGE defined.
DEEP = {
    ".c": C,
    ".cpp": C,
    ".py": """import os, resource
if os.environ["ONLINE_JUDGE"] and resource.getrlimit(resource.RLIMIT_STACK)[0] > 2**25:
    print(500000)""",
    ".js": """const down = n => n && 1 + down(n - 1);
if (process.env.ONLINE_JUDGE) console.log(down(500000));""",
    ".java": "// public class Decoy\npackage a.b;\npublic final class Other " + JAVA_BODY,
    ".rs": """fn down(n: u32) -> u32 {
    let pad = [1u32; 25];
    if n == 0 { 0 } else { down(n - 1) + unsafe { std::ptr::read_volatile(&pad)[0] } }
}
#[cfg(all(ONLINE_JUDGE, not(debug_assertions)))]
fn main() { println!("{}", down(500000)); }""",
    ".go": """package main
import ("fmt"; "os")
func down(n int) int { if n == 0 { return 0 }; return 1 + down(n-1) }
func main() { if os.Getenv("ONLINE_JUDGE") != "" { fmt.Println(down(500000)) } }""",
}
SUFFIXES = [
    pytest.param(suffix, marks=[pytest.mark.long] if suffix in (".java", ".rs", ".go") else [])
    for suffix in DEEP
]


def write(name, text="", mode=0o644):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    path.chmod(mode)
    return path


def script(name, mode=0o755):
    return write(name, f"#!/bin/sh\necho {DEPTH}\n", mode)


def built(name, text, memory=1024):
    tool = language_of(Path(name)).build.split()[0]
    if not shutil.which(tool) and not os.environ.get("EVERY_BACKEND"):
        pytest.skip(f"needs {tool}")
    Path("scratch {a}").mkdir(exist_ok=True)
    return build(write(name, text), Path("scratch {a}"), 20, memory)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_each_language_runs_as_on_a_judge(suffix):
    name = f"-my {{best}} $try.2_test{suffix}"
    program = pickle.loads(pickle.dumps(built(name, DEEP[suffix])))
    assert program.try_on(EXPECTED).fault is None
    assert program.name == name
    assert sorted(os.listdir()) == [name, "scratch {a}"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_compile_error_gives_the_compilers_words(suffix):
    with pytest.raises(InputError, match=f"bad{suffix} does not compile") as error:
        built(f"bad{suffix}", "\n\n) oops \x1b[2J\n")
    said = str(error.value).split("\n", 1)[1]
    assert f"bad{suffix}:3" in said or f'"bad{suffix}", line 3' in said
    assert "\x1b" not in said
    assert all(line.startswith("  | ") for line in said.split("\n"))


@pytest.mark.long
@pytest.mark.parametrize(
    "head", ["class Main", "class Helper {} class Codechef", "public class Main"]
)
def test_java_finds_the_class_to_start(head):
    assert built("sol.java", head + JAVA_BODY).try_on(EXPECTED).fault is None


@pytest.mark.long
def test_java_needs_a_main_method():
    with pytest.raises(InputError, match="no class with a main"):
        built("sol.java", "class A {}")


@pytest.mark.long
def test_the_jvm_collects_garbage_within_the_limit_and_fails_beyond_it():
    source = """class Main { public static void main(String[] words) {
        byte[][] kept = new byte[%d][];
        for (int i = 0; i < 2000; i++) kept[i %% kept.length] = new byte[1 << 20];
        System.out.println(500000); } }"""
    assert built("a.java", source % 60, memory=256).try_on(EXPECTED).fault is None
    assert (
        built("b.java", source % 999, memory=256).try_on(EXPECTED).fault.verdict == "memory limit"
    )


@pytest.mark.long
def test_go_fetches_no_module():
    with pytest.raises(InputError, match="cannot find package"):
        built("sol.go", 'package main\nimport _ "nowhere.invalid/x"\nfunc main() {}')


def test_a_missing_tool_is_named(monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(InputError, match="needs rustc on PATH"):
        build(write("sol.rs"), Path(), 5, 256)


def test_an_executable_runs_as_it_is():
    assert build(script("a.out"), Path(), 5, 256).try_on(EXPECTED).fault is None


def test_a_folder_gives_its_solvers_in_order():
    for name in "b.cpp", "a.py", "z/c.java", "README", "1.in", "1.ans", "x.h", ".h.py", ".git/x.c":
        write(f"subs/{name}", "text", 0o755)
    script("subs/b")
    script("subs/run")
    found = find_solvers(["subs", "subs/a.py"])
    assert list(map(str, found)) == ["subs/a.py", "subs/b.cpp", "subs/run", "subs/z/c.java"]


def test_a_solver_that_is_passed_over_is_named():
    write("subs/a.py")
    write("subs/b.kt")
    with pytest.warns(UserWarning, match=r"b\.kt is not tested"):
        find_solvers(["subs"])


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("gone.cpp", "no such file"),
        ("", "no such file"),
        ("empty", "holds no source file"),
        ("sol.rb", "-- INTERPRETER sol.rb"),
        ("locked", "chmod +x locked"),
        ("sh", "-- sh"),
    ],
)
def test_what_is_no_solver_says_what_to_type(word, message):
    write("empty/README")
    write("sol.rb")
    script("locked", 0o644)
    with pytest.raises(InputError) as error:
        find_solvers([word])
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("sol.py", "crosscheck stress sol.py"),
        ("./my sol.cpp", "crosscheck stress './my sol.cpp'"),
        ("a.out", "-- ./a.out"),
        ("subs", "crosscheck stress subs"),
        ("./subs/locked", "chmod +x ./subs/locked"),
        ("./bare", "-- sh bare"),
        ("./orphan", "names /no/such/python"),
        ("./crlf", "CRLF"),
        ("./foreign", "build it again"),
        ("sh sol.py", "quotes: -- sh sol.py"),
        ("./a.out | cat", "-- sh -c './a.out | cat'"),
        ("nothing", "no such command"),
    ],
)
def test_a_command_that_cannot_start_says_what_to_type(word, message):
    write("sol.py")
    write("my sol.cpp", "int main() {}", 0o755)
    script("a.out")
    script("subs/locked", 0o644)
    write("bare", "echo 1", 0o755)
    write("orphan", "#!/no/such/python\n", 0o755)
    write("crlf", "#!/bin/sh\r\n", 0o755)
    write("foreign", "\x7fELF" + "\0" * 99, 0o755)
    with pytest.raises(InputError, match="cannot run") as error:
        CommandSolver((word,), 5, 256).try_on(EXPECTED)
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("command", "warns"),
    [
        ("subs/a subs/b", True),
        ("subs/a subs/README subs/c.py", True),
        ("subs/ann/sol subs/bob/sol", True),
        ("./one ./two", True),
        ("python3 subs/c.py subs/d.py", True),
        ("subs/a", False),
        ("subs/a subs/README", False),
        ("python3 sol.py", False),
        (f"{sys.executable} sol.py", False),
        ("java Sol.java", False),
        ("valgrind ./a.out", False),
        ("timeout 5 ./a.out", False),
        ("/usr/bin/env /usr/bin/env ./a.out", False),
        ("./run.sh ./a.out", False),
    ],
)
def test_a_wildcard_after_the_dashes_is_warned_of(command, warns):
    for name in "subs/a", "subs/b", "subs/ann/sol", "subs/bob/sol", "one", "two", "a.out", "run.sh":
        script(name)
    for name in "subs/README", "subs/c.py", "subs/d.py", "sol.py", "Sol.java":
        write(name)
    assert bool(wildcard_warning(command.split())) == warns
