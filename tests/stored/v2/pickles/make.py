"""How the pickles beside this file were made, with commit 1935ea0, Python 3.11 and PuLP 3.3.2.

It is a record. Running it with later code would make pickles that prove nothing.
"""

import pickle
import sys
from itertools import count
from pathlib import Path

import crosscheck
import fast_solver
from fast_solver import Instance
from ilp_model import Model, Undecided

FOUR = [(0, 1, 9), (1, 2, 8), (0, 2, 7), (2, 3, 6), (1, 3, 2), (0, 3, 1)]
NOISY = 'echo "a.c:3:5: runtime error: signed integer overflow" >&2; exec fast-solver'
things = {}


def four(name, items=range(4), **question):
    model = things[f"model-{name}"] = Model(Instance.from_pairs(FOUR, items), **question)
    return model, model.x


def right_on_every_third_call():
    calls = count(1)

    def solver(instance):
        return fast_solver.solve(instance).quality if next(calls) % 3 == 0 else 0.5

    return solver


four("plain")
four("require")[0].require(0, 3)
four("forbid")[0].forbid(3, 2)
four("max-load")[0].max_load(1)
four("min-cycle-length")[0].min_cycle_length(4)

model, x = four("cycle-cuts")
model.min_cycle_length(4)
rows = model.problem.numConstraints()
model.solve()
assert model.problem.numConstraints() > rows

model, x = four("rows")
model.problem += 50.43 * x[3, 2] + 0.25 * x[3, 1] <= 50.42, "budget"
model.problem += x[0, 3] + x[3, 0] >= 1
model.problem += x[0, 2] + x[2, 0] == 1

model, x = four("helpers")
share = model.problem.add_variable("share", 0, 0.25)
crates = model.problem.add_variable("crates", cat="Integer")
switch = model.problem.add_variable("switch", cat="Binary")
model.problem += 4 * share == x[3, 1] + 2 * x[3, 2]
model.problem += 2 * crates == -x[0, 1] - x[1, 0] - x[1, 2] - x[2, 1] - 1
model.problem += x[0, 3] + x[3, 0] + 1 <= 1.5 * switch

model, x = four("bound-on-x")
x[3, 2].upBound = 0
x[1, 0].lowBound = 1

model, x = four("rounded")
model.problem += 1 / 3 * x[3, 1] + (0.1 + 0.2) * x[0, 1] + 2 / 3 * x[3, 2] == 1 / 3 + 0.3

model, x = four("crossed-bounds")
model.problem += x[3, 2] <= model.problem.add_variable("spare", 2, 1)

model, x = four("partial-least", range(5), partial=True, minimize=True)
model.forbid(0, 3)
model.forbid(3, 0)

model, x = four("cancelled")
model.problem += 1001.30 * x[3, 2] - 1000.10 * x[3, 2] >= 1.20

menu = Instance.from_pairs([("tea", "cake", 9.5), ("cake", "pie", 8.25), ("tea", "pie", 0.5)])
model = things["model-names"] = Model(menu)
model.forbid("tea", "cake")

model = Model(Instance.from_pairs(FOUR, range(4)))
model.forbid(3, 2)
things["ilp-constrained"] = best = model.solve()
model.max_load(0)
things["ilp-constrained-impossible"] = model.solve()
reason = "highs ran out of time (best 26, bound 30, gap 13.3%)"
things["undecided-bound"] = Undecided(reason, best=best, bound=30)

things["report-warned"] = crosscheck.stress(["sh", "-c", NOISY], seed=1, cases=5)
things["report-flaky"] = crosscheck.stress(
    right_on_every_third_call(), seed=1, cases=1, shrink_seconds=0
)
things["failure-out-of-time"] = crosscheck.stress(
    ["echo", "0"], seed=2, cases=3, shrink_seconds=1e-9, failures="failures"
).failure

folder = Path(sys.argv[1])
for name, thing in things.items():
    (folder / f"{name}.pickle").write_bytes(pickle.dumps(thing))
    if name.startswith("report"):
        (folder / f"{name}.json").write_text(thing.to_json())
