import gzip
import io
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crosscheck.cases.recipe import Recipe
from fast_solver import InputError, read, solve
from fast_solver.problem.files.contest.errors import Faults
from fast_solver.problem.files.contest.plain import contest_text, read_contest
from fast_solver.reader import scan_contest

TRIANGLE = "\n3 3\n1 2 1\n2 3 2\n1 3 3\n"
LAYOUTS = {
    "one line": lambda text: " ".join(text.split()).encode(),
    "one number a line": lambda text: "\n".join(text.split()).encode(),
    "T beside N and M": lambda text: text.replace("\n\n", " ", 1).encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "PowerShell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "b a and +5": lambda text: text.replace("1 2 1", "2 +1 +001").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "a long blank start": lambda text: (b"\n" * 300_000) + text.encode(),
}


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_layouts(run, either_path, sample, layout):
    data = layout(sample.read_text())
    assert [solve(case).quality for case in read(io.BytesIO(data))] == [6, None, 19]
    assert run("fast-solver", stdin=data) == (0, "6\nimpossible\n19\n", "")


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("", "line 6, case 2: the input ends before this case's N and M (T is 2)"),
        ("3 3\n1 2 1\n2 3", "line 9, case 2: the input ends after 1 of 3 pairs"),
        ("3 1\n1 2 x", "line 8, case 2: 'x' is not an integer"),
        ("3 1\n1 2 1.5", "line 8, case 2: '1.5' is not an integer"),
        ("3 1\n1 2 1_0", "line 8, case 2: '1_0' is not an integer"),
        ("3 1\n1 2 \x1b[2J", r"line 8, case 2: '\x1b[2J' is not an integer"),
        ("3 1\n0 2 1", "line 8, case 2: item 0 is out of range 1..3"),
        ("3 1\n1 4294967298 1", "line 8, case 2: item 4294967298 is out of range 1..3"),
        ("3 1\n2 2 1", "line 8, case 2: item 2 is paired with itself"),
        ("3 3\n1 2 1\n\n2 1 1\n1 3 1", "line 10, case 2: the pair 2 1 is repeated from line 8"),
        (f"3 1\n1 2 {2**63}", f"line 8, case 2: '{2**63}' overflows 64 bits"),
        ("-3 1", "line 7, case 2: the number of items must be in 0..50,000,000, not -3"),
        ("3 500000001", "line 7, case 2: the number of pairs must be in 0..500,000,000"),
        ("50000000 500000000\n1 2 3", "line 8, case 2: the input ends after 1 of 500,000,000"),
    ],
)
@pytest.mark.parametrize("command", ["fast-solver", "fast-solver --format contest", "ilp-model"])
def test_a_fault_is_named_and_earlier_answers_stand(run, either_path, command, rest, message):
    code, out, err = run(*command.split(), stdin=f"2\n{TRIANGLE}{rest}")
    assert code == 2
    assert out == "6\n"
    assert err.count("\n") == 1
    assert f": <stdin>, {message}" in err


def test_empty_and_left_over(run, either_path):
    assert run("fast-solver") == (2, "", "fast-solver: <stdin>, line 1: the input is empty\n")
    assert "line 7: '7' is left over" in run("fast-solver", stdin=f"1\n{TRIANGLE}7").err


def outcome(reader, chunks):
    cases = []
    try:
        for case in reader(chunks, Faults("f")):
            cases.append(case)  # those before a fault count too
    except InputError as error:
        return cases, str(error)
    return cases, None


def test_the_scanner_agrees_with_the_plain_reader_wherever_a_buffer_ends(native, sample):
    text = sample.read_bytes().replace(b"\n", b"\r\n").replace(b"16", b"-9223372036854775808")
    for data in text + b" " * 60, text.replace(b"3 4 -32", b"4 2 -32") + b" " * 60:
        expected = outcome(read_contest, [data])
        for cut in range(len(data)):
            for reader in read_contest, scan_contest:
                assert outcome(reader, [data[:cut], data[cut:]]) == expected


@pytest.fixture(params=["AVX2", "NEON", None], ids=lambda name: name or "a line at a time")
def each_scanner(request, native):
    if request.param not in (None, native.vectors()):
        pytest.skip(f"this processor or this build has no {request.param}")
    native.allow_vectors(bool(request.param))
    assert native.vectors() == request.param
    yield request.param or "a line at a time"
    native.allow_vectors(True)


def test_the_version_names_the_scanner(run, each_scanner):
    assert f"(compiled kernel, {each_scanner})" in run("fast-solver", "--version").out


@pytest.mark.parametrize(("line_end", "powers"), [(b"\n", 7), (b"\n", 10), (b"\r\n", 10)])
def test_the_short_cuts_agree_whichever_byte_is_changed(each_scanner, line_end, powers):
    """Enough lines that the middle ones are read as a block."""
    lines = [b"%d %d %d" % (i + 1, 31 - i % 3, (-7) ** (i % powers)) for i in range(22)]
    text = line_end.join([b"1", b"31 22", *lines, b" " * 500])
    assert outcome(scan_contest, [text])[1] is None
    for at in range(len(text) - 500):
        for piece in b"", b" ", b"\n", b"\t", b"\1", b"-", b"0", b"2", b"99", b"/", b":", b"\xb1":
            data = text[:at] + piece + text[at + 1 :]
            assert outcome(scan_contest, [data]) == outcome(read_contest, [data])


@pytest.mark.parametrize(
    "line", ["7 7 1", "0 7 1", "7 0 1", "41 7 1", "7 41 1", "7 8 ", "7 8 -", "7 -8 1", "2 1 5"]
)
def test_the_short_cuts_agree_wherever_a_bad_line_falls(each_scanner, line):
    good = [f"1 {b} {b}" for b in range(2, 40)]
    for at in range(len(good)):
        data = "\n".join(["1", "40 39", *good[:at], line, *good[at:], " " * 500]).encode()
        expected = outcome(read_contest, [data])
        assert expected[1] is not None
        assert outcome(scan_contest, [data]) == expected


@pytest.mark.parametrize("seed", range(12))
def test_the_short_cuts_agree_on_numbers_of_every_length(each_scanner, seed):
    rng, digits = random.Random(seed), seed % 9 + 1
    n = min(10**digits + 90, 50_000_000)
    pairs = {(rng.randint(1, n // 2), n - rng.randrange(n // 2)) for _ in range(3000)}
    values = (rng.randint(-(10 ** rng.randint(0, digits)), 10**digits) for _ in pairs)
    lines = (f"{a} {b} {value}\n" for (a, b), value in zip(pairs, values, strict=True))
    data = "".join([f"1\n{n} {len(pairs)}\n", *lines]).encode()
    step = rng.randint(400, 40_000)
    (found,), _ = outcome(scan_contest, [data[i : i + step] for i in range(0, len(data), step)])
    assert found.pairs == outcome(read_contest, [data])[0][0].pairs


@pytest.mark.parametrize("repeats", [1, 2, 50, 5000])
def test_the_earliest_of_many_repeats_is_named(native, repeats):
    rng = random.Random(repeats)
    pairs = rng.sample([(a, b) for a in range(1, 150) for b in range(1, a)], 5000)
    pairs += [(b, a) for a, b in rng.sample(pairs, repeats)]
    rng.shuffle(pairs)
    data = "".join([f"1\n150 {len(pairs)}\n", *(f"{a} {b} 0\n" for a, b in pairs)]).encode()
    expected = outcome(read_contest, [data])
    assert "is repeated" in expected[1]
    assert outcome(scan_contest, [data]) == expected


JUNK = [
    b"",
    b" ",
    b"\r",
    b"\n" * 300,
    b"-",
    b"+",
    b"0",
    b"9" * 9,
    b"9" * 19,
    b"1" * 70,
    b"x",
    b"\xff",
]


@settings(max_examples=400)
@given(st.integers(0, 2**32), st.lists(st.sampled_from(JUNK), max_size=3))
def test_it_agrees_on_damaged_files(native, seed, junk):
    rng = random.Random(seed)
    case = (
        Recipe("connected", "uniform", rng.randint(3, 12), 25, False, "up", seed).build().instance
    )
    data = bytearray(contest_text([case, case]).encode())
    for piece in junk:
        at = rng.randrange(len(data))
        data[at : at + rng.randrange(3)] = piece
    step = rng.choice([1, 7, 100, 1000])
    chunks = [bytes(data[i : i + step]) for i in range(0, len(data), step)]
    assert outcome(scan_contest, chunks) == outcome(read_contest, [bytes(data)])


@pytest.mark.parametrize("pairs", [40, 3000, 90_000])
def test_one_repeat_among_many_pairs_is_found(run, either_path, pairs):
    case = Recipe("connected", "uniform", pairs // 4, pairs, False, "up", 1).build().instance
    lines = contest_text([case]).splitlines()
    a, b, _ = lines[5].split()
    lines[-2] = f"{b} {a} 0"
    code, out, err = run("fast-solver", stdin="\n".join(lines))
    assert code == 2
    assert out == ""
    assert f"line {len(lines) - 1}, case 1: the pair {b} {a} is repeated from line 6" in err


def test_open_files_stay_open_and_may_be_text(sample):
    with sample.open() as file:
        assert [len(case.items) for case in read(file)] == [3, 6, 4]
        assert not file.closed


def test_a_first_case_without_pairs(either_path):
    assert [(len(c.items), c.pairs) for c in read(io.StringIO("2\n4 0\n0 0"))] == [(4, []), (0, [])]


@pytest.mark.parametrize("pairs", [9000, 140_000])
def test_answers_keep_their_order_and_outlive_a_fault(run, native, pairs):
    recipes = [Recipe("connected", "uniform", pairs // 4, pairs, False, "up", s) for s in (1, 2)]
    one, two = (recipe.build().instance for recipe in recipes)
    cases = [one, two, next(read(io.StringIO(f"1{TRIANGLE}"))), one]
    expected = "".join(f"{solve(case).quality}\n" for case in cases)
    text = contest_text(cases)
    assert run("fast-solver", stdin=text) == (0, expected, "")
    for fault in "3 1 1 1 1", "3 2 1 2 0 1 2 0", "3 1 x":
        assert run("fast-solver", stdin=f"5{text[1:]}{fault}{' ' * 2**18}")[:2] == (2, expected)
