"""Models with side constraints on public data, of the kinds that researchers ask about.

The graphs of nearest neighbours are on scikit-learn's data sets, with distances as values.
"""

import random
from collections.abc import Callable
from typing import Any, NamedTuple

import networkx as nx
import pulp
from sklearn import datasets
from sklearn.neighbors import kneighbors_graph

from fast_solver import Instance
from ilp_model import Model


class RealModel(NamedTuple):
    title: str
    case: Callable[[], Instance]
    minimize: bool
    load: int
    budgets: int

    def build(self, seed: int = 1) -> Model:
        """A budget has a price in cents for each backup, and 85% of their sum to spend."""
        model, rng = Model(self.case(), minimize=self.minimize), random.Random(seed)
        model.max_load(self.load)
        for _ in range(self.budgets):
            price = {item: rng.randint(100, 9999) / 100 for item in model.instance.items}
            spent = pulp.lpSum(price[b] * x for (_, b), x in model.x.items())
            model.problem += spent <= round(0.85 * sum(price.values()), 2)
        return model

    def __str__(self) -> str:
        budgets = ["", ", a budget", ", two budgets"][self.budgets]
        return f"{self.title}, `max_load({self.load})`{budgets}"


def neighbours(name: str, k: int) -> Callable[[], Instance]:
    def case() -> Instance:
        points = getattr(datasets, f"load_{name}")().data
        near = kneighbors_graph(points, k, mode="distance")
        return Instance.from_matrix(near.maximum(near.T))

    return case


def divided(graph: Callable[[], Any], by: int) -> Callable[[], Instance]:
    def value(a: Any, b: Any, attributes: dict[str, Any]) -> Any:
        return attributes["weight"] / by if by > 1 else attributes["weight"]

    return lambda: Instance.from_networkx(graph(), weight=value)


MODELS = [
    RealModel("Digits, 8 neighbours", neighbours("digits", 8), True, 3, 0),
    RealModel("Digits, 4 neighbours", neighbours("digits", 4), True, 3, 1),
    RealModel("Wine, 6 neighbours", neighbours("wine", 6), True, 3, 2),
    RealModel("Breast cancer, 6 neighbours", neighbours("breast_cancer", 6), True, 3, 1),
    RealModel("Diabetes, 6 neighbours", neighbours("diabetes", 6), True, 2, 1),
    RealModel("Iris, 6 neighbours", neighbours("iris", 6), True, 2, 1),
    RealModel("Les Misérables, values ÷ 31", divided(nx.les_miserables_graph, 31), False, 7, 1),
    RealModel("Les Misérables", divided(nx.les_miserables_graph, 1), False, 7, 2),
]
