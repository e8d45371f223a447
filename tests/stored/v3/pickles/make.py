"""How the pickles beside this file were made, with commit 1dd4acb, Python 3.11 and PuLP 3.3.2.

It is a record. Running it with later code would make pickles that prove nothing.
"""

import math
import pickle
import sys
from pathlib import Path
from unittest.mock import patch

from fast_solver import Instance
from ilp_model import Model
from ilp_model.search.grow import Tree

FOUR = [(0, 1, 9), (1, 2, 8), (0, 2, 7), (2, 3, 6), (1, 3, 2), (0, 3, 1)]
things = {}


def four(name):
    model = things[f"model-{name}"] = Model(Instance.from_pairs(FOUR, range(4)))
    return model, model.x


model, x = four("objective")
model.forbid(3, 2)
model.max_load(2)
over = model.problem.add_variable("over", 0)
model.problem += x[3, 1] <= over, "overtime"
model.maximize(model.problem.objective - 0.25 * over + 100)
things["proven-objective"] = model.solve()

model, x = four("conflict")
model.min_cycle_length(4)
model.solve()
model.require(0, 1)
model.problem += x[1, 2] + x[2, 0] >= 2, "two more"

model, x = four("guessed")
model.problem += 1001.30 * x[3, 2] - 1000.10 * x[3, 2] >= 1.20, "margin"
model.problem += x[3, 2] / 3 + x[0, 1] / 7 + x[1, 0] / 7 == 1 / 3 + 1 / 7, "shares"

model, x = four("no-step")
model.problem += math.pi * x[3, 2] + math.e * (x[0, 1] + x[1, 0]) == math.pi + math.e

model = Model(Instance.from_pairs(FOUR, range(4)))
model.forbid(3, 2)
things["proven"] = model.solve()
with patch.object(Tree, "grow", lambda tree, known, effort: (known, None)):
    things["unproven"] = model.solve(branch=True)
assert things["proven"].proven
assert not things["unproven"].proven

for name, thing in things.items():
    (Path(sys.argv[1]) / f"{name}.pickle").write_bytes(pickle.dumps(thing))
