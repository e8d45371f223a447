from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex
from matplotlib.text import Text

import ilp_model
from fast_solver import Instance, solve
from fast_solver.problem.drawing.style import INK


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


def rendered(solution, ax=None):
    ax = solution.draw(ax)
    ax.figure.canvas.draw()
    return ax


def test_no_items_make_an_empty_picture():
    assert "0 items" in rendered(solve(nx.Graph())).get_title()


def test_a_large_picture_names_cycles_hubs_and_stranded_items():
    graph = nx.cycle_graph("abc")
    nx.add_cycle(graph, "wxyz")
    nx.add_star(graph, ["hub", "a", *range(200)])
    graph.add_node("$alone")
    names = {text.get_text() for text in rendered(solve(graph, partial=True)).texts}
    assert names == {*"abcwxyz", "hub", "$alone"}


@pytest.mark.parametrize(
    "graph",
    [
        nx.cycle_graph(121),
        nx.barabasi_albert_graph(800, 2, seed=1),
        nx.disjoint_union_all([nx.cycle_graph(3)] * 200),
        nx.balanced_tree(4, 4),  # impossible
    ],
)
@pytest.mark.parametrize("own_axes", [False, True])
def test_names_in_a_large_picture_stay_apart_and_inside(graph, own_axes):
    solution = solve(nx.relabel_nodes(graph, "dish number {}".format))
    ax = rendered(solution, pyplot.subplots()[1] if own_axes else None)
    boxes = [text.get_bbox_patch().get_window_extent() for text in ax.texts]
    assert len(boxes) >= 5
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(ax.bbox.contains(*corner) for box in boxes for corner in box.corners())


def ring(values, n):
    return Instance.from_pairs((x, (x + 1) % n, values[x % len(values)]) for x in range(n))


def bars(ax):
    """The heights of the bars that show: of all pairs, then of the pairs used."""
    return [[bar.get_height() for bar in row if bar.get_height()] for row in ax.containers]


def test_a_chart_of_one_huge_value():
    ax = rendered(solve(ring([10**17], 20_001)))
    assert bars(ax) == [[20_001], [20_001]]
    assert [tick.get_text() for tick in ax.get_xticklabels()] == [str(10**17)]
    assert "1 cycle, of 20,001 items" in ax.get_title()


@pytest.fixture
def _always_a_chart(monkeypatch):
    monkeypatch.setattr("fast_solver.problem.drawing.paint.MOST_DOTS", 0)


@pytest.mark.usefixtures("_always_a_chart")
@pytest.mark.parametrize(
    ("values", "axis"),
    [
        ([0], "value"),
        ([1e300], "value"),
        ([-(10**5000)], "value"),
        ([1, 2, 3], "value"),
        ([Fraction(1, 3), Decimal("0.5"), 0.75], "value"),
        ([10**17, 10**17 + 1], "value above the least, 100000000000000000"),
        ([1.0, 1 + 2**-52], "value above the least, 1"),
        ([10**400, 10**400 + 1], "value above the least, about 1e+400"),
        ([-1.7e308, 1.7e308], "value, in units of 1e+308"),
        ([0.0, 5e-324], "value, in units of 1e-324"),
        ([1, Decimal("2e400")], "value, in units of 1e+400"),
        ([0, Fraction(2, 10**400)], "value, in units of 1e-400"),
    ],
    ids=range(12),
)
def test_a_chart_gives_each_value_its_bar(values, axis):
    ax = rendered(solve(ring(values, 6)))
    assert bars(ax) == [[6 / len(values)] * len(values)] * 2
    assert ax.get_xlabel() == axis
    assert len(ax.get_title().splitlines()[0]) < 60


@pytest.mark.usefixtures("_always_a_chart")
def test_charts_of_impossible_cases_and_of_hubs():
    assert bars(rendered(solve(nx.path_graph(5)))) == [[4]]
    assert rendered(solve(nx.empty_graph(5))).texts[0].get_text() == "no pairs"
    star = nx.star_graph(["$hub", *range(5)])
    star.add_edge(0, 1)
    assert "backing up most: $hub (4)" in rendered(solve(star)).get_title()


def test_the_command_saves_one_picture_a_case(run, sample):
    assert run("fast-solver", sample, "--draw", "p.png") == (0, "6\nimpossible\n19\n", "")
    assert sorted(path.name for path in Path().iterdir()) == ["p-2.png", "p-3.png", "p.png"]
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert run("fast-solver", sample, "--draw", "p.doc")[:2] == (2, "")


@pytest.mark.parametrize("own_axes", [False, True])
def test_names_on_a_crowded_map_stay_apart(own_axes):
    graph = nx.relabel_nodes(nx.random_geometric_graph(80, 0.3, seed=1), "town {}".format)
    ax = pyplot.subplots(figsize=(9, 7))[1] if own_axes else None
    ax = solve(graph).draw(ax, pos=dict(graph.nodes(data="pos")))
    ax.figure.canvas.draw()
    assert [text.get_text() for text in ax.texts] == list(graph)
    boxes = [Text.get_window_extent(text) for text in ax.texts]  # without their dotted lines
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
