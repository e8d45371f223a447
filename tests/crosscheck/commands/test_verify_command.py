"""``crosscheck verify``: which question it checks, and how it reads an answer line."""

import csv
import math
import re
from itertools import combinations, product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

GOALS = {"--maximize": "the largest quality", "--minimize": "the smallest quality"}
COVERS = {"--no-partial": "every item", "--partial": "as many items as possible"}
QUESTIONS = list(product(GOALS, COVERS))


def solved(run, file, question, solver="fast-solver", output="json"):
    flags = [flag for flag in question if flag in ("--minimize", "--partial")]
    return run(solver, file, "--output", output, *flags).out


@pytest.mark.parametrize("output", ["json", "quality", "csv"])
@pytest.mark.parametrize("asked", [(), ("--minimize", "--partial")])
@pytest.mark.parametrize("question", QUESTIONS)
def test_an_answer_to_another_question_fails_and_names_its_flags(run, output, asked, question):
    Path("case.txt").write_text("1\n6 6\n1 2 1\n2 3 2\n1 3 3\n1 4 4\n2 4 5\n5 6 9\n")
    answer = solved(run, "case.txt", question, output=output)
    ran = run("crosscheck", "verify", "case.txt", "-", *asked, stdin=answer)
    is_same = question == (asked or QUESTIONS[0])
    says_impossible = output != "json" and not asked and "--no-partial" in question
    assert ran.code == (0 if is_same or says_impossible else 1)
    if ran.code:
        flags = re.search(r"another question: to ask that one, pass (.*) \(", ran.err)[1].split()
        opposed = {flag for group in (GOALS, COVERS) if group.keys() & flags for flag in group}
        flags += set(asked) - opposed
        assert run("crosscheck", "verify", "case.txt", "-", *flags, stdin=answer).code == 0


@pytest.mark.parametrize("output", ["json", "quality"])
@pytest.mark.parametrize(("goal", "cover"), QUESTIONS)
def test_every_line_names_the_question(run, sample, output, goal, cover):
    answers = solved(run, sample, [goal, cover], output=output)
    ran = run("crosscheck", "verify", sample, "-", goal, cover, stdin=answers)
    assert ran.code == 0
    assert ran.out.count(f"; question: {GOALS[goal]} that covers {COVERS[cover]}\n") == 3


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ("7 impossible 19", "line 1, case 1: the answer is wrong: expected 6, got 7"),
        ("impossible impossible 19", "expected 6, got impossible"),
        ("6 0 19", "line 2, case 2: the answer is wrong: expected impossible, got 0"),
        ("6 impossible -41", "expected 19, got -41"),
    ],
)
def test_a_wrong_line_fails_and_the_others_are_still_checked(run, sample, answers, message):
    ran = run("crosscheck", "verify", sample, "-", stdin=answers.replace(" ", "\n"))
    assert ran.code == 1
    assert message in ran.err
    assert ran.out.count("matches a proven answer") == 2


def verdict(run, values, answer):
    """The exit code for a triangle, whose quality is the total of its three values."""
    Path("triangle.csv").write_text(
        "from,to,value\na,b,{}\nb,c,{}\na,c,{}\n".format(*values.split())
    )
    return run("crosscheck", "verify", "triangle.csv", "-", stdin=answer).code


HUGE = "9" * 30
ANSWERS = [  # values, right answers, wrong answers
    ("1 2 3", "6 +6 6.0 6. 006 0.6E1 60e-1 6e+0", "-6 7 5.9 6.0000000000000000000000000000001"),
    ("1 2 997", "1E3 1e+03", f"1e4 1e999999999 1e-999999999 1e{HUGE} -1e{HUGE} {'1' * 5000}"),
    ("1 2 -3", f"0 -0 +0.0 0e999999999 0.0e{HUGE}", f"1e-400 1e-{HUGE} impossible"),
    ("0.5 0.25 -0.75", "0 -0.0", f"1e-400 1e-{HUGE} 1e{HUGE} impossible"),
    (f"{2**53} 0 1", f"{2**53 + 1} {2**53 + 1}.0", f"{2**53} 9.00719925474099e+15"),
    (f"{2**63 - 1} {2**63 - 1} 3", f"{2**64 + 1}", f"{2**64} {2**64 + 2} 1.8446744073709552e19"),
    ("60 7 0.5", "67.5 67.50 6.75e1", "67 68 67.51 67.50000000000001 67.5000000000000000001"),
    ("0.25 0.25 0", ".5 +.50", "-.5 1 0"),
    ("0.1 0.2 0", "0.3 0.30000000000000004 0.30000000000000004441", "0.3000000000000001"),
    (
        "0.12345678901234568 0 0",
        "0.123456789012346 0.1234567890123457 0.12345678901234568 0.1234567890123457000",
        "0.12345678901235 0.123456789012345 0.1234567890123456 0.123457",
    ),
    ("1000000.1 -1000000 0", "0.1 0.0999999999767169", "0.09999999998 0.1000000001"),
]


@pytest.mark.parametrize(("values", "right", "wrong"), ANSWERS, ids=[row[0] for row in ANSWERS])
def test_answers_are_compared_as_numbers(run, values, right, wrong):
    assert [answer for answer in right.split() if verdict(run, values, answer) != 0] == []
    assert [answer for answer in wrong.split() if verdict(run, values, answer) != 1] == []


@settings(max_examples=30)
@given(st.floats(-1e300, 1e300).filter(lambda value: not value.is_integer()))
def test_a_float_passes_as_programs_print_it_and_its_neighbour_fails(run, value):
    for answer in repr(value), f"{value:.15g}", f"{value:.17g}", f"{value:.40E}":
        assert verdict(run, f"{value!r} 0 0", answer) == 0
    neighbour = math.nextafter(value, math.inf)
    if neighbour != int(neighbour) and len(f"{neighbour:.40g}") > 25:  # not a rounding of value
        assert verdict(run, f"{value!r} 0 0", f"{neighbour:.40E}") == 1


@pytest.mark.parametrize(
    "answer", ["nan", "inf", "6 6", "0_6", "6,0", "12/2", "0x6", ".", "6e", "٦"]
)
def test_other_text_is_bad_input(run, answer):
    assert verdict(run, "1 2 3", answer) == 2


def test_a_command_is_not_given_decimals(run):
    Path("decimals.csv").write_text("a,b,60\nb,c,7\na,c,0.5\n")
    ran = run("crosscheck", "compare", "decimals.csv", "--", "echo", "67.50")
    assert ran.code == 2
    assert "integers only" in ran.err


@pytest.mark.parametrize(
    ("answers", "message"),
    [
        ("6\nimpossible\n", "there is no solution for case 3"),
        ("6\nimpossible\n19\n19\n", "has no case 4"),
        ("6\n\nsix\n", "line 3: expected a JSON solution, a number or 'impossible', not 'six'"),
    ],
)
def test_bad_solution_files_name_the_place(run, sample, answers, message):
    ran = run("crosscheck", "verify", sample, "-", stdin=answers)
    assert ran.code == 2
    assert message in ran.err


def test_only_one_file_can_be_standard_input(run):
    assert "only one of FILE and SOLUTIONS" in run("crosscheck", "verify", "-", "-").err


@pytest.mark.parametrize(
    ("solver", "how"), [("fast-solver", "proof checked"), ("ilp-model", "matches a proven answer")]
)
def test_every_line_says_how_it_was_checked(run, sample, solver, how):
    answers = solved(run, sample, [], solver)
    assert run("crosscheck", "verify", sample, "-", stdin=answers).out.count(how) == 3


def test_our_csv_is_checked_as_a_mapping(run, sample):
    text = run("fast-solver", sample, "--output", "csv").out
    ran = run("crosscheck", "verify", sample, "-", stdin=text)
    assert (ran.code, ran.out.count("matches a proven answer")) == (0, 3)
    first, *_, last = rows = text.splitlines(keepends=True)[1:]
    for old, new, code, words in [
        (first, "1,1,1,,,,6\n", 1, "line 2, case 1: the answer is wrong: 1 has the backup 1"),
        (first, "1,9,1,,,,6\n", 1, "'9' has the backup 1"),
        (first, "", 1, "item 1 has no backup"),
        (first, first.replace(",6\n", ",7\n"), 1, "the quality is 6, not 7 as claimed"),
        (",impossible", ",0", 1, "case 2: the answer is wrong: item 1 has no backup"),
        (first, "1,1,2,7,,,6\n", 1, "item '1' uses the value 1, not 7 as claimed"),
        ("2,1,,,", "2,1,,5,", 1, "case 2: the answer is wrong"),
        (first, first * 2, 2, "an item has two rows in case 1"),
        (last, "3,1\n", 2, "expected a row of 7 cells"),
        ("".join(rows[:3]), "", 2, "expected case 1, not '2'"),
        ("item,", "name,", 2, "line 1: expected the columns case, item, backup, quality"),
    ]:
        ran = run("crosscheck", "verify", sample, "-", stdin=text.replace(old, new))
        assert ran.code == code
        assert words in ran.err


@pytest.mark.parametrize(
    "options", [{"delimiter": ";"}, {"delimiter": "\t"}, {"quoting": csv.QUOTE_ALL}]
)
def test_our_csv_after_a_spreadsheet_has_saved_it(run, sample, options):
    titles, *rows = csv.reader(run("fast-solver", sample, "--output", "csv").out.splitlines())
    table = [[title.upper() for title in titles], *rows, [""] * 7]
    with Path("saved.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, **options).writerows([*reversed(row), ""] for row in table)
    assert run("crosscheck", "verify", sample, "saved.csv").code == 0
    assert run("crosscheck", "verify", sample, "saved.csv", "--minimize").code == 1


@pytest.mark.parametrize("flags", [[], ["--minimize", "--partial"]])
def test_our_csv_with_awkward_names_and_floats(run, flags):
    names = ["=1+1", "'quoted", 'a,"b"', "-5", "王", "tab\there", "impossible"]
    with Path("case.csv").open("w", encoding="utf-8", newline="") as file:
        pairs = [(a, b, 0.1 * k) for k, (a, b) in enumerate(combinations(names, 2))]
        csv.writer(file).writerows([("source", "target", "weight"), *pairs])
    text = run("fast-solver", "case.csv", "--output", "csv", *flags).out
    assert run("crosscheck", "verify", "case.csv", "-", *flags, stdin=text).code == 0
    other = [] if flags else ["--minimize"]
    assert run("crosscheck", "verify", "case.csv", "-", *other, stdin=text).code == 1
