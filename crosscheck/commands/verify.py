"""Check saved solutions, as JSON lines, CSV or answer lines, against their cases."""

import argparse
import csv
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, zip_longest
from typing import Any

from crosscheck.checking.answer_key import AnswerKey, as_gap, is_quality, is_spelled, parse_answer
from crosscheck.checking.answers import check_answer, verify
from crosscheck.checking.mismatch import Mismatch
from crosscheck.checking.models import ModelAnswerKey, rule_checker_of
from crosscheck.checking.prices import check_function
from crosscheck.checking.reference import Reference, Rules, RulesFailed
from crosscheck.commands.options import PROGRAM, add_gap
from fast_solver.problem import Instance, Solution, console
from fast_solver.problem.console import options
from fast_solver.problem.console.loop import cases_from
from fast_solver.problem.convert.values import show, total
from fast_solver.problem.errors import InputError, escaped, quoted
from fast_solver.problem.files.jsonl import from_json
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.text import read_text
from fast_solver.problem.files.results import name_cells
from fast_solver.problem.solution import summary, values_used
from ilp_model.cli import add_rules, rules_from
from ilp_model.clock import Clock
from ilp_model.undecided import Undecided

CSV_COLUMNS = ["case", "item", "backup", "quality"]  # of those in --output csv, what must be there
Rows = list[list[str]]  # of one case, with these columns and then "value"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the cases")
    parser.add_argument("solutions", metavar="SOLUTIONS", help="or - for standard input")
    add_question(parser)
    add_gap(parser)
    add_rules(parser)
    options.add_hints(parser)


def add_question(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the question", "whatever a JSON solution says of itself")
    goal, cover = group.add_mutually_exclusive_group(), group.add_mutually_exclusive_group()
    for choice, flag, name, value, text in [
        (goal, "--maximize", "minimize", False, "the largest quality (the default)"),
        (goal, "--minimize", "minimize", True, "the smallest quality"),
        (cover, "--no-partial", "partial", False, "cover every item (the default)"),
        (cover, "--partial", "partial", True, "cover as many items as possible"),
    ]:
        choice.add_argument(flag, dest=name, action="store_const", const=value, help=text)


def run(args: argparse.Namespace) -> int:
    if args.file == args.solutions == "-":
        raise InputError("only one of FILE and SOLUTIONS can be standard input")
    codes, rules, args.gap, case = set(), rules_from(args), as_gap(args.gap), 0
    with Source(args.file) as source, Source(args.solutions) as answers:
        both = zip_longest(cases_from(source, args), answers_in(answers))
        for case, (instance, answer) in enumerate(both, 1):
            if answer is None:
                raise answers.error(f"there is no solution for case {case}")
            line, text = answer
            if instance is None:
                raise answers.error(f"{source.name} has no case {case}", line)
            try:
                print(f"{source.name}, case {case}: {check(args, rules, case, instance, text)}")
            except RulesFailed as error:
                raise InputError(f"{source.name}, case {case}: {error}") from None
            except InputError as error:
                raise answers.error(str(error), line) from None
            except Mismatch as mismatch:
                console.say(PROGRAM, f"{answers.name}, line {line}, case {case}: {mismatch}")
                codes.add(console.CHECK_FAILED)
            except Undecided as undecided:
                console.say(PROGRAM, f"{source.name}, case {case}: undecided: {undecided}")
                codes.add(console.UNDECIDED)
    if not case:
        raise InputError(f"{source.name} holds no case")
    return min(codes, default=console.DONE)  # a failure outranks undecided


def check(
    args: argparse.Namespace, rules: Rules | None, case: int, instance: Instance, text: str | Rows
) -> str:
    """Check one case's answer, and say what was established."""
    minimize, partial = bool(args.minimize), bool(args.partial)
    reference = Reference(rules, minimize, partial)
    matches = f"{'is within the gap of' if args.gap else 'matches'} a proven answer"
    if isinstance(text, str) and text.startswith("{"):
        solution = from_json(text, case, instance)
        if rules:
            verify(reference.model(instance), solution, gap=args.gap)
        else:
            verify(instance, solution, minimize=minimize, partial=partial, gap=args.gap)
        has_proof = (solution.prices or solution.stranded) and not rules
        how = "proof checked" if has_proof else matches
        return f"{summary(solution)} ({how}); {question(reference)}"
    answer = parse_answer(text) if isinstance(text, str) else function_in(text, case, instance)
    with Clock() as clock:
        key: AnswerKey
        if rules:
            key = ModelAnswerKey(rule_checker_of(reference.model(instance), clock), prove=True)
        else:
            key = reference.answer_key(instance)
        try:
            check_answer(key, answer, args.gap)
            if isinstance(answer, dict):
                check_cells(text, answer, key.best)
        except Mismatch as mismatch:
            raise Mismatch(f"the answer is wrong: {mismatch}; {question(reference)}") from None
    how = "proven, and the answer is within the gap" if args.gap else matches
    return f"{show(key.best.objective)} ({how}); {question(reference)}"


def question(reference: Reference) -> str:
    goal = "smallest" if reference.minimize else "largest"
    what = "best function under the rules" if reference.rules else f"{goal} quality"
    cover = "as many items as possible" if reference.partial else "every item"
    return f"question: the {what} that covers {cover}"


def answers_in(source: Source) -> Iterator[tuple[int, str | Rows]]:
    """Each case's answer, with the number of its first line."""
    numbered = enumerate(read_text(source, breaks=b"\r\n,").split("\n"), 1)
    lines = [(number, line) for number, line in numbered if line.strip()]
    header = lines[0][1].lower() if lines else ""
    if "{" in header or "backup" not in header:
        yield from ((number, line.strip()) for number, line in lines)
        return
    delimiter = max(",;\t", key=header.count)  # a spreadsheet may have saved it again
    titles = [title.strip(' "\r') for title in header.split(delimiter)]
    if not set(CSV_COLUMNS) <= set(titles):
        raise source.error(f"expected the columns {', '.join(CSV_COLUMNS)}", lines[0][0])
    rows = []
    for number, text in lines[1:]:
        try:
            if any(cells := next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))):
                row = [cells[titles.index(name)].strip() for name in CSV_COLUMNS]
                value = cells[titles.index("value")].strip() if "value" in titles else ""
                rows.append((number, [*row, value]))
        except (csv.Error, IndexError):
            raise source.error(f"expected a row of {len(titles)} cells", number) from None
    for _, group in groupby(rows, key=lambda row: row[1][0]):
        numbers, of_case = zip(*group, strict=True)
        yield numbers[0], list(of_case)


def function_in(rows: Rows, case: int, instance: Instance) -> dict[Any, Any] | None:
    """The function that ``--output csv`` wrote, or None if it says impossible."""
    if rows[0][0] != str(case):
        raise InputError(f"expected case {case}, not {quoted(rows[0][0])}")
    cells = next(csv.reader([",".join(name_cells(instance.items))]))
    item = dict(zip(map(str.strip, cells), instance.items, strict=False))
    if len(item) < len(instance.items) or "" in item:
        raise InputError("CSV cannot tell the names of these items apart: use --output json")
    if len({row[1] for row in rows}) < len(rows):
        raise InputError(f"an item has two rows in case {case}")
    function = {item.get(x, x): item.get(y, y) for _, x, y, *_ in rows if y}
    is_impossible = all(row[3:] == ["impossible", ""] for row in rows)
    return None if is_impossible and not function else function


def check_cells(rows: Any, function: dict[Any, Any], best: Solution) -> None:
    """The function has passed, and has its items in the order of the rows."""
    quality = total(check_function(best.instance, function, best.partial))
    solution = replace(best, backup=function, quality=quality)
    for cell in {row[3] for row in rows}:
        if not is_quality(parse_answer(cell), solution):
            raise Mismatch(f"the quality is {show(quality)}, not {escaped(cell, 40)} as claimed")
    value_of = dict(zip(best.instance.items, values_used(solution), strict=True))
    items = iter(function)
    for _, name, backup, _, cell in rows:
        value = value_of[next(items)] if backup else None
        if cell and not (value is not None and is_spelled(parse_answer(cell), value)):
            uses = "no value" if value is None else f"the value {show(value)}"
            raise Mismatch(f"item {quoted(name)} uses {uses}, not {escaped(cell, 40)} as claimed")
