import os
import pickle
import re
import shutil
import subprocess
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import pytest

from crosscheck.checking.answers import proven
from crosscheck.judging.advice import check_one_program
from crosscheck.judging.building import build
from crosscheck.judging.languages import language_of
from crosscheck.judging.programs import CommandSolver
from crosscheck.judging.submissions import find_submissions
from fast_solver import InputError, Instance

pytestmark = pytest.mark.posix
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
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    path.chmod(mode)
    return path


def script(name, mode=0o755):
    return write(name, f"#!/bin/sh\necho {DEPTH}\n", mode)


def built(name, text, memory=1024, seconds=20, sanitize=False):
    tool = language_of(Path(name)).builder()
    if not shutil.which(tool) and not os.environ.get("EVERY_BACKEND"):
        pytest.skip(f"needs {tool}")
    Path("scratch {a}").mkdir(exist_ok=True)
    return build(write(name, text), Path("scratch {a}"), seconds, memory, sanitize)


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
    assert all(line.startswith("  |") for line in said.split("\n"))


# A program and its helper, each with a comment in place of the @.
WITH_A_HELPER = {
    ".c": ('#include "aid.h" // @\nint main() { say(); }', "aid.h",
           '#include <stdio.h> // @\nvoid say() { puts("500000"); }'),
    ".py": ("import aid # @\naid.say()", "aid.py", "# @\ndef say(): print(500000)"),
    ".js": ('#!/bin/node\n// @\nrequire("./aid")()', "aid.js",
            "// @\nmodule.exports = () => console.log(500000)"),
    ".rs": ("mod aid; // @\nfn main() { aid::say() }", "aid.rs",
            '// @\npub fn say() { println!("500000") }'),
    ".go": ("package main // @\nfunc main() { say() }", "aid.go",
            'package main // @\nimport "fmt"\nfunc say() { fmt.Println(500000) }'),
    ".java": ("public class A { // @\npublic static void main(String[] w) { Aid.say(); } }",
              "Aid.java", "class Aid { // @\nstatic void say() { System.out.println(500000); } }"),
}  # fmt: skip


def built_with_a_comment(suffix, encoding):
    program, name, helper = WITH_A_HELPER[suffix]
    write(name, helper.replace("@", "café").encode(encoding))
    return built(f"sol{suffix}", program.replace("@", "café").encode(encoding))


@pytest.mark.parametrize("suffix", [s for s in SUFFIXES if s.values != (".cpp",)])
def test_a_source_that_the_compiler_cannot_read_is_to_be_saved_as_utf8(suffix):
    with pytest.raises(InputError, match=f"Save sol{suffix} as UTF-8"):
        built_with_a_comment(suffix, "utf-16")
    assert built_with_a_comment(suffix, "utf-8").try_on(EXPECTED).fault is None


@pytest.mark.parametrize("suffix", [".c", ".js", pytest.param(".java", marks=pytest.mark.long)])
def test_a_comment_in_a_code_page_does_no_harm(suffix):
    assert built_with_a_comment(suffix, "cp1252").try_on(EXPECTED).fault is None


@pytest.mark.long
def test_java_in_utf8_may_have_any_letter_in_a_name():
    source = "class Main" + JAVA_BODY.replace("down", "größe")
    assert built("sol.java", source).try_on(EXPECTED).fault is None


def test_python_that_names_its_encoding_is_read_in_it():
    source = "# coding: cp1251\nprint(500000 if ord('я') == 0x44F else 0)".encode("cp1251")
    assert built("sol.py", source).try_on(EXPECTED).fault is None


def test_forced_colours_reach_no_program(monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert built("sol.js", "console.log(500000)").try_on(EXPECTED).fault is None
    assert CommandSolver(("node", "sol.js"), 20, 1024).try_on(EXPECTED).fault is None


def test_pythons_path_may_be_outside_the_code_page_of_its_output(monkeypatch):
    """As on Windows, where a pipe is in the local code page and names are in UTF-8."""
    Path("é中").symlink_to(sys.executable)
    wrapper = f"""#!{sys.executable}
import sys
sys.stdout.reconfigure(encoding="cp1252")
sys.executable = {os.path.abspath("é中")!r}
code, sys.argv = sys.argv[3], sys.argv[3:]
exec(code)"""
    write("bin/python3", wrapper, 0o755)
    monkeypatch.setenv("PATH", os.path.abspath("bin"), prepend=os.pathsep)
    assert built("sol.py", "print(500000)").try_on(EXPECTED).fault is None


def test_a_segmentation_fault_mentions_the_sanitizers_where_they_can_help():
    program = built("a.c", "#include <signal.h>\nint main() { raise(SIGSEGV); }")
    python = built("a.py", "import os; os.kill(os.getpid(), 11)")
    mentions = [
        "--sanitize" in solver.try_on(EXPECTED).fault.detail
        for solver in (
            program,
            replace(program, source=None),
            replace(program, sanitize=True),
            python,
        )
    ]
    assert mentions == [True, True, False, False]


@pytest.mark.long
@pytest.mark.parametrize(
    "head", ["class Main", "class Helper {} class Codechef", "public class Main"]
)
def test_java_finds_the_class_to_start(head):
    assert built("sol.java", head + JAVA_BODY).try_on(EXPECTED).fault is None


@pytest.mark.long
@pytest.mark.parametrize("options", ["", "-XX:+UseG1GC", "-Dx=1"])
def test_java_starts_the_class_that_declares_main(monkeypatch, options):
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", options)
    source = """class A { long big = 1L << 40; double half = .5;
        static void go(Runnable task) { new Thread(null, task, "main", 1 << 26).start(); } }
    class B { void main(int other) {} }
    class Sol { public static void main(String[] w) { A.go(() -> System.out.println(500000)); } }"""
    assert built("sol.java", source).try_on(EXPECTED).fault is None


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


@pytest.mark.parametrize(
    ("name", "given", "sanitize", "limit"),
    [
        ("a.py", None, False, 25),
        ("a.py", 5, False, 5),
        ("a.js", None, True, 10),
        ("a.c", None, False, 5),
        ("a.c", None, True, 25),
        ("a.c", 2, True, 2),
    ],
)
def test_the_default_time_limit_goes_by_the_language(name, given, sanitize, limit):
    text = "int main() {}" * name.endswith(".c")
    assert built(name, text, seconds=given, sanitize=sanitize).time_limit == limit


def test_a_program_runs_in_an_empty_folder_of_its_own():
    write("output.txt", "mine")
    source = """#include <stdio.h>
    int main() {
        if (fopen("output.txt", "r")) return 1;
        freopen("output.txt", "w", stdout), puts("500000");
    }"""
    program = built("a.c", source)
    for _ in range(2):
        fault = program.try_on(EXPECTED).fault
        assert fault.verdict == "malformed output"
        assert "printed nothing, but wrote 'output.txt'" in fault.detail
    assert Path("output.txt").read_text() == "mine"
    assert CommandSolver(("cat", "output.txt"), 5, 256).try_on(EXPECTED).fault.output == "mine"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("static int a[3]; a[n] = 1;", "index 3 out of bounds"),
        ("int* a = malloc(12); ((volatile int*)a)[n] = 1;", "overflow|insufficient space"),
        ("volatile int sum = n + 2147483647;", "signed integer overflow"),
        ("void* volatile leak = malloc(99); leak = 0;", None),
    ],
)
def test_under_the_sanitizers_a_report_is_a_failure(body, words):
    source = f"""#include <stdio.h>
    #include <stdlib.h>
    int main() {{ int n; scanf("%*d %d", &n); {body} puts("500000"); }}"""
    fault = built("a.c", source, sanitize=True).try_on(EXPECTED).fault
    if words is None:
        assert fault is None
    else:
        assert fault.verdict == "crash"
        assert re.search(words, fault.detail)


@pytest.mark.long
def test_sanitize_refuses_a_binary_that_was_built_without(run):
    built("a.c", C)
    write("deep.in", f"1 3 3 1 2 {DEPTH} 2 3 0 1 3 0")
    compare = ["crosscheck", "compare", "deep.in", "--solver"]
    gcc = ["gcc", "-O1", "-DONLINE_JUDGE", "a.c"]
    subprocess.run(gcc, check=True)
    assert "not built under a sanitizer" in run(*compare, "a.out", "--sanitize").err
    assert run("crosscheck", "stress", "--sanitize", "--", "./a.out").code == 2
    assert run(*compare, "a.out").code == run(*compare, "a.c", "--sanitize").code == 0
    subprocess.run([*gcc, "-fsanitize=address,undefined"], check=True)
    assert run(*compare, "a.out", "--sanitize").code == 0


def test_the_replay_line_keeps_the_sanitizers_and_an_exact_limit(run):
    built(
        "a.c", '#include <stdio.h>\nint a[3], n; int main() { scanf("%*d %d", &n); return a[n]; }'
    )
    ran = run("crosscheck", "stress", "a.c", "--sanitize", "--time-limit=5", "--shrink-seconds=0")
    replay = re.search("Replay: (.*)", ran.out)[1]
    assert "--time-limit 5 --sanitize" in replay
    assert "time limit 5 s" in ran.out
    assert "a sanitizer reports index" in run(*replay.split()).err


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
        find_submissions([word])
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("sol.py", "crosscheck stress sol.py"),
        ("./my sol.cpp", "crosscheck stress './my sol.cpp'"),
        ("a.out", "-- ./a.out"),
        ("subs", "crosscheck stress subs"),
        ("./subs/locked", "chmod +x ./subs/locked"),
        ("./bare", "-- INTERPRETER bare"),
        ("./orphan", "names /no/such/python"),
        ("./crlf", "CRLF"),
        ("./foreign", "build it again"),
        ("sh sol.py", "Leave out the quotes"),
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
    ("command", "refused"),
    [
        ("subs/a subs/b", True),
        ("subs/a subs/README subs/c.py", True),
        ("subs/ann/sol subs/bob/sol", True),
        ("./one ./two", True),
        ("python3 subs/c.py subs/d.py", True),
        ("timeout 5 python3 -u sol.py subs/c.py --fast", True),
        (".venv/bin/python subs/c.py subs/d.py", True),
        ("ruby a.rb b.rb", True),
        ("go run a.go b.go", False),
        ("python3 sol.py --plugin subs/c.py", False),
        ("./one a.rb b.rb", False),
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
def test_a_wildcard_after_the_dashes_is_refused(command, refused):
    for name in "subs/a", "subs/b", "subs/ann/sol", "subs/bob/sol", "one", "two", "a.out", "run.sh":
        script(name)
    for name in "subs/README", "subs/c.py", "subs/d.py", "sol.py", "Sol.java", ".venv/bin/python":
        write(name)
    for name in "a.rb", "b.rb", "a.go", "b.go":
        write(name)
    with pytest.raises(InputError, match="would be tested") if refused else nullcontext():
        check_one_program(command.split())
