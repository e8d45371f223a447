"""The ``ilp-model`` command."""

import argparse

import ilp_model
from fast_solver import command
from fast_solver.command import options
from fast_solver.command.loop import answer_all, path_for_case
from fast_solver.formats.opening.source import Source
from fast_solver.problem import Instance, Solution
from ilp_model.undecided import Undecided

PROGRAM = "ilp-model"


def main(argv: list[str] | None = None) -> int:
    return command.run(PROGRAM, lambda: run(parser().parse_args(argv)))


def parser() -> argparse.ArgumentParser:
    parser = options.solver_parser(PROGRAM, "Solve Backup Functions as an integer program.")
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


def run(args: argparse.Namespace) -> int:
    def solve(case: int, instance: Instance) -> Solution:
        question = {"minimize": args.minimize, "partial": args.partial}
        try:
            if args.write_model:
                ilp_model.Model(instance, **question).write(path_for_case(args.write_model, case))
            solution = ilp_model.solve(
                instance,
                **question,
                backend=args.backend,
                time_limit=args.time_limit,
                branch=args.branch,
            )
        except Undecided as error:
            raise Undecided(f"{source.name}, case {case}: undecided: {error}") from None
        if not solution.proven:
            command.say(PROGRAM, f"{source.name}, case {case}: the answer is not proven")
        return solution

    with Source(args.file) as source:
        try:
            answer_all(PROGRAM, args, source, solve)
        except Undecided as error:
            command.say(PROGRAM, error)
            return command.UNDECIDED
    return command.DONE
