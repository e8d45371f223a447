"""How the files in this folder and the one above were made, with commit 22e1ef8 (version 2.0.0).

It ran twice: on Python 3.11 with PuLP 3.3.2, and on Python 3.13 with PuLP 4.3.1 for the names that
end in "pulp-4". It is a record. Running it with later code would make files that prove nothing.
"""

import os
import pickle
import sys
from pathlib import Path

import crosscheck
import fast_solver
from fast_solver import Instance
from ilp_model import Model
from ilp_model.pulp_bridge.version import PULP_4

FOUR = [(0, 1, 9), (1, 2, 8), (0, 2, 7), (2, 3, 6), (1, 3, 2), (0, 3, 1)]
ARCS = "source,target,weight\na,b,0.1\nb,a,9.5\nb,c,4.25\nc,a,3\nc,b,5\nd,c,1.5\nd,a,2\n"
os.chdir(sys.argv[1])
things = {}

Path("arcs.csv").write_text(ARCS)
(arcs,) = fast_solver.read("arcs.csv", directed=True)

model = things["model-plan"] = Model(arcs, minimize=True)
model.max_load({"a": 5, "b": 5, "c": 3.5}, demand={"a": 1, "b": 2, "c": 2.5, "d": 2})
model.max_depth(1)
things["plan"] = model.solve()

model = things["model-tolerance"] = Model(Instance.from_pairs(FOUR), tolerance=1e-9)
model.problem += 19.99 * model.x[3, 2] + 250000.10 <= 250020.09, "budget"

things["directed"] = fast_solver.solve(arcs)
things["zeros"] = Instance.from_matrix([[0, 0, 1], [0, 0, 2], [1, 2, 0]])


def the_least(instance):
    return fast_solver.solve(instance, minimize=True).backup


if PULP_4:
    things = {f"{name}-pulp-4": things[name] for name in ["model-plan", "model-tolerance"]}
else:
    Path("arcs.jsonl").write_text(things["directed"].to_json() + "\n")
    cases = {"arcs": arcs, "four": Instance.from_pairs(FOUR)}
    things["report"] = crosscheck.stress(the_least, instances=cases, gap=1, seed=1)
    Path("report.json").write_text(things["report"].to_json())
    crosscheck.stress(the_least, directed=True, seed=1, failures="failures")
for name, thing in things.items():
    Path("pickles", f"{name}.pickle").write_bytes(pickle.dumps(thing, protocol=4))
