"""The exhaustive mode: every graph in networkx's atlas, with every assignment of a few values."""

from bisect import bisect_right
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from random import Random

import networkx as nx

from crosscheck.cases.recipe import Case, renumbered
from crosscheck.cases.statement import FEWEST_PAIRS, MOST_CASES, TOP
from fast_solver.problem import Instance
from fast_solver.problem.errors import InputError

ATLAS_ITEMS = 7
TRACTABLE, SAMPLED = 1024, 32  # a graph with more assignments than the first gets the second
DEFAULT_VALUES = (-1, 0, 1)

AtlasGraph = tuple[int, list[tuple[int, int]]]


@dataclass(frozen=True)
class Atlas:
    """A finite list of batches, with the same methods as a Schedule."""

    seed: int
    items: int
    values: tuple[int, ...]
    within_statement: bool  # leave out the graphs with fewer than three pairs
    endless = False

    def __post_init__(self) -> None:
        if not 3 <= self.items <= ATLAS_ITEMS:
            raise InputError(
                f"the exhaustive mode takes 3 to {ATLAS_ITEMS} items, not {self.items}"
            )
        if not self.values or not all(type(v) is int and abs(v) <= TOP for v in self.values):
            raise InputError(f"the exhaustive mode needs integer values in {-TOP:,}..{TOP:,}")

    def default_cases(self) -> int:
        return catalogue(self)[1][-1]

    def size_of(self, batch: int) -> int:
        return MOST_CASES

    def build(self, batch: int, cases: int) -> list[Case]:
        return [self._case(batch * MOST_CASES + i) for i in range(cases)]

    def is_tractable(self, graph: AtlasGraph) -> bool:
        return bool(len(self.values) ** len(graph[1]) <= TRACTABLE)

    def graphs_covered(self, cases: int) -> dict[str, int]:
        """How many graphs the first cases finish, with every assignment and with a sample."""
        graphs, starts = catalogue(self)
        finished = graphs[: bisect_right(starts, cases) - 1]
        complete = sum(map(self.is_tractable, finished))
        return {"total": len(graphs), "complete": complete, "sampled": len(finished) - complete}

    def _case(self, index: int) -> Case:
        graphs, starts = catalogue(self)
        position = bisect_right(starts, index) - 1
        n, ends = graph = graphs[position]
        rng, base = Random(f"{self.seed}/{index}"), len(self.values)
        code = index - starts[position]
        if not self.is_tractable(graph):
            code = rng.randrange(base ** len(ends))
        pairs = [(a, b, self.values[code // base**i % base]) for i, (a, b) in enumerate(ends)]
        rng.shuffle(pairs)  # the atlas has one drawing of each graph: the seed varies it
        pairs = renumbered(rng.sample(items := range(1, n + 1), n), pairs)
        values = "every assignment" if self.is_tractable(graph) else "sampled assignments"
        return Case(Instance.from_pairs(pairs, items), f"atlas-{n}", values)


@cache
def catalogue(atlas: Atlas) -> tuple[list[AtlasGraph], list[int]]:
    """The graphs, and the number of cases before each and after the last."""
    graphs = [
        (len(graph), list(graph.edges))
        for graph in nx.graph_atlas_g()
        if 0 < len(graph) <= atlas.items
        and (graph.size() >= FEWEST_PAIRS or not atlas.within_statement)
    ]
    sizes = (len(atlas.values) ** len(g[1]) if atlas.is_tractable(g) else SAMPLED for g in graphs)
    return graphs, [0, *accumulate(sizes)]
