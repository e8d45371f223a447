"""The ``ilp-model`` command, and the flags for the oracle and its rules that crosscheck shares."""

import argparse
import os
import re
import runpy
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, reduce
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import ilp_model
from fast_solver.problem import Instance, Solution, console
from fast_solver.problem.console import options
from fast_solver.problem.console.loop import answer_all, path_for_case
from fast_solver.problem.errors import InputError, escaped
from fast_solver.problem.files.opening.source import Source
from ilp_model.clock import Clock
from ilp_model.undecided import Undecided

PROGRAM = "ilp-model"
FUNCTION_NAME = re.compile(r"(?P<place>.+\.py|\w+(\.\w+)*):(?P<name>\w+(\.\w+)*)", re.DOTALL)


def main(argv: list[str] | None = None) -> int:
    return console.run(PROGRAM, lambda: run(parser().parse_args(argv)))


def parser() -> argparse.ArgumentParser:
    parser = options.solver_parser(PROGRAM, "Solve Backup Functions as an integer program.")
    add_rules(parser)
    add_oracle_options(parser)
    parser.add_argument(
        "--time-limit", type=options.seconds, metavar="S", help="seconds for each case"
    )
    parser.add_argument(
        "--write-model",
        metavar="FILE",
        help="also save the model as .lp or .mps, or its proof as .vipr; case 2 goes to NAME-2.lp",
    )
    return parser


def add_oracle_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--backend", default="highs", metavar="NAME", help="highs (the default), cbc or glpk"
    )
    parser.add_argument(
        "--branch", action="store_true", help="skip the relaxation: always branch and bound"
    )


def add_rules(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("rules", "they state a variant, and add up").add_argument
    add("--max-load", type=count, metavar="K", help="no item is the backup of more than K")
    add("--max-depth", type=count, metavar="K", help="no item is over K backups from a cycle")
    add("--min-cycle-length", type=count, metavar="K", help="no cycle has fewer than K items")
    add("--rules", metavar="FILE.py", help="it defines rules(model); or FILE.py:NAME, MODULE:NAME")


def count(text: str) -> int:
    if (number := int(text)) < 0:
        raise argparse.ArgumentTypeError(f"expected at least 0, not {number}")
    return number


def run(args: argparse.Namespace) -> int:
    rules, question = rules_from(args), {"minimize": args.minimize, "partial": args.partial}
    method = {"backend": args.backend, "branch": args.branch}

    def solve_in_time(case: int, instance: Instance) -> Solution:
        clock = Clock(args.time_limit)
        if not (rules or args.write_model):
            return ilp_model.solve(instance, **question, **method, time_limit=args.time_limit)
        from ilp_model.model import Model, apply_rules  # PuLP loads slowly

        model = Model(instance, **question)
        if rules:
            try:
                apply_rules(rules, model)
            except InputError as error:
                raise InputError(f"{source.name}, case {case}: the rules failed: {error}") from None
        if args.write_model:
            model.write(path_for_case(args.write_model, case), time_limit=max(0, clock.left()))
        return model.solve(**method, time_limit=max(0, clock.left()))

    def solve(case: int, instance: Instance) -> Solution:
        try:
            solution = solve_in_time(case, instance)
        except Undecided as error:
            raise Undecided(f"{source.name}, case {case}: undecided: {error}") from None
        if not solution.proven:
            console.say(PROGRAM, f"{source.name}, case {case}: the answer is not proven")
        return solution

    with Source(args.file) as source:
        try:
            answer_all(PROGRAM, args, source, solve)
        except Undecided as error:
            console.say(PROGRAM, error)
            return console.UNDECIDED
    return console.DONE


class NamedFunction:
    """A user's function, named as ``module:function`` or ``file.py:function``.

    It is pickled as that name, so that another process loads it for itself.
    """

    def __init__(self, name: str, folder: str | None = None) -> None:
        match = FUNCTION_NAME.fullmatch(name)
        assert match
        self.__qualname__, self.folder = name, folder or os.getcwd()
        place, path = match["place"], Path(self.folder, match["place"])
        is_file = place.endswith(".py")
        if is_file and not path.is_file():
            raise InputError(f"{escaped(place)}: no such file")
        if (home := str(path.parent) if is_file else self.folder) not in sys.path:
            sys.path.insert(0, home)  # as Python does for a script
        try:
            module = run_file(path, path.stat().st_mtime_ns) if is_file else import_module(place)
        except (Exception, SystemExit) as error:
            raise InputError(f"cannot load {escaped(name)}: {error_in_words(error)}") from error
        if not callable(found := look_up(module, match["name"])):
            raise InputError(f"{escaped(place)} defines no function {match['name']}")
        self.function: Callable[[Any], object] = found

    def __call__(self, argument: Any) -> object:
        return self.function(argument)

    def __reduce__(self) -> tuple[Any, ...]:
        return NamedFunction, (self.__qualname__, self.folder)


@cache
def run_file(path: Path, modified: int) -> Any:
    return SimpleNamespace(**runpy.run_path(str(path)))


def look_up(module: object, name: str) -> Any:
    return reduce(lambda owner, part: getattr(owner, part, None), name.split("."), module)


def name_of(function: Callable[..., object]) -> str:
    """The name by which a command loads it. A lambda, say, has none: that is a LookupError."""
    name = getattr(function, "__qualname__", "")
    if isinstance(function, NamedFunction):
        return name
    module = sys.modules[getattr(function, "__module__", "")]
    file = getattr(module, "__file__", None) or ""
    if look_up(module, name) is not function:
        raise LookupError(name)
    if module.__package__ and module.__name__ != "__main__":
        return f"{module.__name__}:{name}"
    if not file.endswith(".py"):  # as in a notebook
        raise LookupError(name)
    return f"{file.removeprefix(os.getcwd() + os.sep)}:{name}"


def error_in_words(error: BaseException) -> str:
    """With the line of the user's own code that led to it."""
    calls = traceback.extract_tb(error.__traceback__)
    ours = "<frozen", __file__, os.path.dirname(os.__file__) + os.sep + "importlib"
    frames = [frame for frame in calls if not frame.filename.startswith(ours)]
    where = f" ({frames[0].filename}, line {frames[0].lineno})" if frames else ""
    return escaped(f"{type(error).__name__}: {escaped(error, 300)}{where}")


@dataclass(frozen=True)
class FlaggedRules:
    """The rules on a command line, as a function of a Model."""

    max_load: int | None
    min_cycle_length: int | None
    own: NamedFunction | None
    max_depth: int | None = None

    def __call__(self, model: "ilp_model.Model") -> object:
        if self.max_load is not None:
            model.max_load(self.max_load)
        if self.max_depth is not None:
            model.max_depth(self.max_depth)
        if self.min_cycle_length is not None:
            model.min_cycle_length(self.min_cycle_length)
        try:
            return self.own and self.own(model)
        except (Exception, SystemExit) as error:
            raise InputError(error_in_words(error)) from error

    def flags(self) -> list[str]:
        name = self.own and re.sub(r"\.py:rules\Z", ".py", name_of(self.own))
        given = {
            "--max-load": self.max_load,
            "--max-depth": self.max_depth,
            "--min-cycle-length": self.min_cycle_length,
            "--rules": f"./{name}" if name and name.startswith("-") else name,
        }
        return [word for flag, k in given.items() if k is not None for word in (flag, str(k))]


def rules_from(args: argparse.Namespace) -> FlaggedRules | None:
    name = args.rules
    if name is not None and name.endswith(".py"):
        name += ":rules"
    if name is not None and not FUNCTION_NAME.fullmatch(name):
        raise InputError(f"--rules takes FILE.py, FILE.py:NAME or MODULE:NAME, not {escaped(name)}")
    own = name and NamedFunction(name)
    rules = FlaggedRules(args.max_load, args.min_cycle_length, own, args.max_depth)
    return rules if rules.flags() else None
