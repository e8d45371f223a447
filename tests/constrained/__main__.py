"""Check the ILP against brute force on seeded models with side constraints.

Half of the models mix many rules, and the others each have one kind of number. Every fifth is
solved with ``gap=0.05``. Exits with 1 if an answer is wrong, or if for some kind too many of
the models that are not in doubt are undecided, or too few of them are proven.
"""

import argparse
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import partial
from pprint import pprint

from tqdm import tqdm

from fast_solver import InputError, Instance
from ilp_model import Model
from tests.constrained.cuts import forced_cuts
from tests.constrained.judge import Verdict, judge
from tests.constrained.kinds import KINDS, of_kind
from tests.constrained.models import generate
from tests.constrained.rules import Case

COMMAND = "python -m tests.constrained"
BACKENDS = ["highs", "cbc", "glpk"]


def main(argv: Sequence[str] | None = None) -> int:
    args = parse(argv)
    seeds = range(args.first_seed, args.first_seed + args.models)
    if len(seeds) == 1:
        pprint(draw(seeds[0], args.kind)[1], width=100, compact=True)
    work = partial(verdicts_on, args.backend, args.kind, args.cuts)
    with ProcessPoolExecutor(args.jobs) as pool:  # starts no process until it is given work
        results = map(work, seeds) if args.jobs == 1 else pool.map(work, seeds, chunksize=20)
        try:
            table = list(tqdm(results, total=len(seeds), unit="model", leave=False, disable=None))
        finally:
            pool.shutdown(cancel_futures=True)
    passed: list[bool] = []
    for k, backend in enumerate(args.backend):
        by_kind = defaultdict[str, dict[int, Verdict]](dict)
        for seed, (kind, verdicts) in zip(seeds, table, strict=True):
            by_kind[kind][seed] = verdicts[k]
        passed += (report(backend, kind, by_kind[kind], args) for kind in sorted(by_kind))
    return 0 if all(passed) else 1


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog=COMMAND, description=__doc__)
    add = parser.add_argument
    add("--models", type=int, default=2000, help="how many (default 2000); 1 also prints the model")
    add("--first-seed", type=int, default=0, help="the seeds count up from here (default 0)")
    add("--backend", nargs="+", action="extend", choices=BACKENDS, help="default: all three")
    add("--kind", choices=["mixed", *KINDS], help="default: each in turn")
    add("--cuts", action="store_true", help="force cuts on, and count a false one as wrong")
    add("--jobs", type=int, default=1, help="processes (default 1)")
    add("--most-undecided", type=float, default=0.25, help="of those not in doubt (default 0.25)")
    add("--least-proven", type=float, default=0, help="of those not in doubt (default 0)")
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


def draw(seed: int, kind: str | None) -> tuple[str, Case]:
    kind = kind or (list(KINDS)[seed // 2 % len(KINDS)] if seed % 2 else "mixed")
    return kind, generate(seed) if kind == "mixed" else of_kind(kind, seed)


def verdicts_on(
    backends: list[str], kind: str | None, cuts: bool, seed: int
) -> tuple[str, list[Verdict]]:
    """A model that ends within the gap is solved again without, so that each can be proven."""
    kind, case = draw(seed, kind)
    optimum, verdicts = case.optimum(), []
    for backend in backends:
        with forced_cuts(seed) if cuts else nullcontext():
            verdict = judge(case, optimum, backend, gap=0.05 if seed % 5 == 4 else 0)
            is_within_gap = verdict.kind == "right" and not verdict.proven and seed % 5 == 4
            verdicts.append(judge(case, optimum, backend) if is_within_gap else verdict)
    return kind, verdicts


def report(backend: str, kind: str, verdicts: dict[int, Verdict], args: argparse.Namespace) -> bool:
    """Print one back end's results on one kind, and say whether it passed."""
    counts = Counter[str](verdict.kind for verdict in verdicts.values())
    counts["proven"] = sum(verdict.proven for verdict in verdicts.values())
    certain = len(verdicts) - counts["in doubt"]
    proven = counts["proven"] / certain if certain else 1
    undecided = counts["undecided"] / certain if certain else 0
    print(
        f"{backend}, {kind}: {counts['right']} right, {counts['proven']} proven ({proven:.2%}),"
        f" {counts['in doubt']} in doubt ({counts['in doubt'] / len(verdicts):.2%}),"
        f" {counts['undecided']} undecided ({undecided:.2%}), {counts['wrong']} wrong"
    )
    reasons = Counter(gist(v.reason) for v in verdicts.values() if v.kind == "undecided")
    for reason, count in reasons.most_common(5):
        print(f"  {count} undecided: {reason}")
    for seed in [seed for seed, verdict in verdicts.items() if verdict.kind == "wrong"][:5]:
        print(f"  wrong, seed {seed}: {verdicts[seed].reason}")
        options = f"--first-seed {seed} --backend {backend} --kind {kind}{' --cuts' * args.cuts}"
        print(f"    {COMMAND} --models 1 {options}")
    judged = {seed: v for seed, v in verdicts.items() if v.kind in ("right", "undecided")}
    if unproven := [seed for seed, verdict in judged.items() if not verdict.proven]:
        print("  not proven: the seeds", *unproven[:10])
    faults = {
        f"too many undecided: at most {args.most_undecided:.2%}": undecided > args.most_undecided,
        f"too few proven: at least {args.least_proven:.2%}": proven < args.least_proven,
    }
    for fault in filter(faults.get, faults):
        print(f"  {fault}")
    return counts["wrong"] == 0 and not any(faults.values())


def gist(reason: str) -> str:
    """The start of a reason, with # for each number, so that like reasons count together."""
    return re.sub(r"-?\d+([.,]\d+|e[-+]?\d+)*", "#", reason.partition("\n")[0])[:90]


if __name__ == "__main__":
    sys.exit(main())
