"""Check the ILP against brute force on seeded models with side constraints.

Exits with 1 if any answer is wrong, or if a back end leaves too many undecided or proves too few.
"""

import argparse
import re
import sys
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pprint import pprint

from tqdm import tqdm

from fast_solver import InputError, Instance
from ilp_model import Model
from tests.constrained.judge import Verdict, judge
from tests.constrained.models import generate

COMMAND = "python -m tests.constrained"
BACKENDS = ["highs", "cbc", "glpk"]


def main(argv: Sequence[str] | None = None) -> int:
    args = parse(argv)
    seeds = range(args.first_seed, args.first_seed + args.models)
    if len(seeds) == 1:
        pprint(generate(seeds[0]), width=100, compact=True)
    work = partial(verdicts_on, args.backend)
    with ProcessPoolExecutor(args.jobs) as pool:  # starts no process until it is given work
        results = map(work, seeds) if args.jobs == 1 else pool.map(work, seeds, chunksize=20)
        try:
            table = list(tqdm(results, total=len(seeds), unit="model", leave=False, disable=None))
        finally:
            pool.shutdown(cancel_futures=True)
    passed = [
        report(backend, dict(zip(seeds, verdicts, strict=True)), args)
        for backend, verdicts in zip(args.backend, zip(*table, strict=True), strict=True)
    ]
    return 0 if all(passed) else 1


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog=COMMAND, description=__doc__)
    add = parser.add_argument
    add("--models", type=int, default=2000, help="how many (default 2000); 1 also prints the model")
    add("--first-seed", type=int, default=0, help="the seeds count up from here (default 0)")
    add("--backend", nargs="+", action="extend", choices=BACKENDS, help="default: all three")
    add("--jobs", type=int, default=1, help="processes (default 1)")
    add("--most-undecided", type=float, default=0.25, help="a share of the models (default 0.25)")
    add("--least-proven", type=float, default=0, metavar="SHARE", help="of the models (default 0)")
    args = parser.parse_args(argv)
    if args.models < 1 or args.jobs < 1:
        parser.error("--models and --jobs must be at least 1")
    if not (0 <= args.most_undecided <= 1 and 0 <= args.least_proven <= 1):
        parser.error("--most-undecided and --least-proven are shares from 0 to 1")
    args.backend = args.backend or BACKENDS
    for backend in args.backend:  # one that is not installed would be wrong on every seed
        try:
            Model(Instance.from_pairs([(0, 1, 1)])).solve(backend=backend)
        except InputError as error:
            parser.error(str(error))
    return args


def verdicts_on(backends: list[str], seed: int) -> list[Verdict]:
    case = generate(seed)
    optimum = case.optimum()
    return [judge(case, optimum, backend) for backend in backends]


def report(backend: str, verdicts: dict[int, Verdict], args: argparse.Namespace) -> bool:
    """Print one back end's results, and say whether it passed."""
    counts = Counter[str](verdict.kind for verdict in verdicts.values())
    counts["proven"] = sum(verdict.proven for verdict in verdicts.values())
    proven, undecided = (counts[kind] / len(verdicts) for kind in ["proven", "undecided"])
    print(
        f"{backend}: {counts['right']} right, {counts['proven']} proven ({proven:.2%}),"
        f" {counts['undecided']} undecided ({undecided:.2%}), {counts['wrong']} wrong"
    )
    reasons = Counter(gist(v.reason) for v in verdicts.values() if v.kind == "undecided")
    for reason, count in reasons.most_common(5):
        print(f"  {count} undecided: {reason}")
    for seed, verdict in verdicts.items():
        if verdict.kind == "wrong":
            print(f"  wrong, seed {seed}: {verdict.reason}")
            print(f"    {COMMAND} --models 1 --first-seed {seed} --backend {backend}")
    if undecided > args.most_undecided:
        print(f"  too many undecided: at most {args.most_undecided:.2%} may be")
    if proven < args.least_proven:
        print(f"  too few proven: at least {args.least_proven:.2%} must be")
    return counts["wrong"] == 0 and undecided <= args.most_undecided and proven >= args.least_proven


def gist(reason: str) -> str:
    """The start of a reason, with # for each number, so that like reasons count together."""
    return re.sub(r"-?\d+([.,]\d+|e[-+]?\d+)*", "#", reason.partition("\n")[0])[:90]


if __name__ == "__main__":
    sys.exit(main())
