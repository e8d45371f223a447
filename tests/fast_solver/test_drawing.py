from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex

import ilp_model
from fast_solver import solve
from fast_solver.drawing.paint import INK


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize(
    "graph",
    [
        nx.les_miserables_graph(),
        nx.wheel_graph([f"dish number {i}" for i in range(100)]),
        nx.cycle_graph(40),
        nx.balanced_tree(3, 3),
    ],
)
@pytest.mark.parametrize("own_axes", [False, True])
def test_labels_do_not_collide(graph, own_axes):
    solution = solve(graph)
    ax = solution.draw(pyplot.subplots(figsize=(14, 12))[1] if own_axes else None)
    ax.figure.canvas.draw()
    assert [text.get_text() for text in ax.texts] == list(map(str, graph))
    assert len(ax.patches) == len(solution.backup)
    boxes = [text.get_window_extent() for text in ax.texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize("solver", [solve, ilp_model.solve])
def test_names_stay_text_and_stranded_items_are_marked(solver):
    graph = nx.cycle_graph(["$\\nonsense$", "b", "c"])
    graph.add_node("alone")
    ax = solver(graph, partial=True).draw()
    ax.figure.canvas.draw()
    red = [t for t in ax.texts if to_hex(t.get_bbox_patch().get_edgecolor()) == INK["stranded"]]
    assert [text.get_text() for text in red] == ["alone"]


@pytest.mark.parametrize("n", [0, 500, 25_000])
def test_other_sizes_get_an_overview(n):
    ax = solve(nx.cycle_graph(n)).draw()
    ax.figure.canvas.draw()
    assert (len(ax.texts), f"{n:,} items" in ax.get_title()) == (0, True)


def test_the_command_saves_one_picture_a_case(run, sample):
    assert run("fast-solver", sample, "--draw", "p.png") == (0, "6\nimpossible\n19\n", "")
    assert sorted(path.name for path in Path().iterdir()) == ["p-2.png", "p-3.png", "p.png"]
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert run("fast-solver", sample, "--draw", "p.doc")[:2] == (2, "")
