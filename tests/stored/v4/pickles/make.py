"""How the files beside this one were made, with commit 7eef10a.

It ran twice: on Python 3.11 with PuLP 3.3.2, and on Python 3.13 with PuLP 4.3.1 for the names that
end in "pulp-4". It is a record. Running it with later code would make files that prove nothing.
"""

import pickle
import sys
import warnings
from fractions import Fraction
from pathlib import Path
from unittest.mock import patch

import crosscheck
import fast_solver
from fast_solver import Instance
from ilp_model import Model, Undecided
from ilp_model.proof.check import Leaf
from ilp_model.search import optimum
from ilp_model.translate import PULP_4

FOUR = [(0, 1, 9), (1, 2, 8), (0, 2, 7), (2, 3, 6), (1, 3, 2), (0, 3, 1)]
folder, things = Path(sys.argv[1]), {}
warnings.simplefilter("ignore")


def four(name, **question):
    model = things[f"model-{name}"] = Model(Instance.from_pairs(FOUR, range(4)), **question)
    return model, model.x


model, x = four("objective")
model.forbid(3, 2)
model.max_load({0: 2, 1: 2})
over = model.problem.add_variable("over", 0, 2.5)
model.problem += x[3, 1] <= over, "overtime"
model.maximize(model.problem.objective - 0.25 * over + 100)
things["proven-objective"] = model.solve()

model, x = four("conflict")
model.min_cycle_length(4)
model.solve()
model.require(0, 1)
model.problem += x[1, 2] + x[2, 0] >= 2, "two more"

model, x = four("widened")
model.problem += 1001.30 * x[3, 2] - 1000.10 * x[3, 2] >= 1.20, "margin"
things["widened"] = model.solve()

model, x = four("underscore", minimize=True, partial=True)
if not PULP_4:  # which refuses such a name
    model.problem += x[3, 0] + x[0, 3] <= 0, "_budget"
    model.problem += Fraction(1, 3) * x[3, 1] <= 1

model = Model(Instance.from_pairs(FOUR, range(4)))
model.forbid(3, 2)
things["proven"] = model.solve()
weak = [Leaf(1, {})]
with patch.object(optimum, "cut_root", lambda task, known: (None, known._replace(tree=weak))):
    things["unproven"] = model.solve(branch=True)
assert not things["unproven"].proven
things["undecided"] = Undecided("highs ran out of time", best=things["unproven"], bound=30)
things["brute-force"] = crosscheck.brute_force(model)


def rules(model):
    model.max_load(2)


def the_least(instance):
    return fast_solver.solve(instance, minimize=True).backup


def under_the_rules(instance):
    rules(model := Model(instance))
    return model.solve()


reports = {
    "rules": crosscheck.stress(fast_solver.solve, rules=rules, seed=1, cases=60),
    "gap": crosscheck.stress(the_least, gap=2, seed=1, cases=60, max_items=8),
    "rules-and-gap": crosscheck.stress(under_the_rules, rules=rules, gap=0.05, seed=1, cases=60),
}

if PULP_4:
    things = {f"{name}-pulp-4": things[name] for name in ["model-objective", "model-conflict"]}
else:
    for name, report in reports.items():
        things[f"report-{name}"] = report
        (folder / f"report-{name}.json").write_text(report.to_json())
for name, thing in things.items():
    (folder / f"{name}.pickle").write_bytes(pickle.dumps(thing, protocol=4))
