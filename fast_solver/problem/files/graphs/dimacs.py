"""DIMACS graphs: ``p edge N M`` above lines ``e A B``, or ``p sp N M`` above ``a A B VALUE``."""

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.errors import counted, quoted
from fast_solver.problem.files.graphs.attributes import Cells
from fast_solver.problem.files.graphs.numbered import count, position
from fast_solver.problem.files.graphs.rules import from_ends
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.text import read_text

GRAPHS = ("edge", "edges", "col", "clq", "sp")
ABOUT_NODES = ("n", "v", "d", "x")  # their weights and coordinates, and a generator's parameters


def read_dimacs(source: Source, hints: Hints) -> Columns:
    """The items are 1..N."""
    kind, n, promised, problem_line = "", 0, 0, 0
    a, b, lines, directed = [], [], [], []
    weights: list[str | None] = []
    for line, row in enumerate(read_text(source).split("\n"), 1):
        cells = row.split()
        if not cells or cells[0][0] in "cC%#":
            continue
        if not problem_line:
            (kind, n, promised), problem_line = problem(source, line, cells), line
        elif cells[0] in ("e", "a") and len(cells) in ((4,) if kind == "sp" else (3, 4)):
            a.append(position(source, line, cells[1], n))
            b.append(position(source, line, cells[2], n))
            weights.append(cells[3] if len(cells) == 4 else None)
            lines.append(line)
            directed.append(cells[0] == "a")
        elif cells[0] not in ABOUT_NODES:
            wanted = "'a A B VALUE'" if kind == "sp" else "'e A B' or 'e A B VALUE'"
            raise source.error(f"expected {wanted}, not {quoted(row.strip())}", line)
    if not problem_line:
        raise source.error("the DIMACS problem line, such as 'p edge N M', is missing")
    if len(a) != promised and not lists_both_ways(promised, a, b):
        cause = f"the problem line promises {counted(promised, 'edge')}, not {len(a):,}"
        raise source.error(f"{cause}: if the file is whole, write {len(a)} there", problem_line)
    source.explain("items", f"1..{n}, from line {problem_line}")
    attributes: dict[str, Cells] = {"weight": weights} if any(weights) else {}
    items = range(1, n + 1)
    return from_ends(source, hints, items, a, b, directed, attributes, lambda i: f"line {lines[i]}")


def problem(source: Source, line: int, cells: list[str]) -> tuple[str, int, int]:
    """The kind of problem, N and M."""
    kind = cells[1].lower() if cells[0] == "p" and len(cells) > 1 else ""
    if kind and kind not in GRAPHS:
        cause = f"the DIMACS problem {quoted(kind)} is not read, only 'edge', 'col' and 'sp'"
        raise source.error(f"{cause}: save the pairs as lines of 'A B VALUE'", line)
    if not kind or len(cells) != 4:
        raise source.error("expected a DIMACS problem line, such as 'p edge N M'", line)
    return kind, count(source, line, cells[2]), count(source, line, cells[3], "edges")


def lists_both_ways(promised: int, a: list[int], b: list[int]) -> bool:
    """Some files list each edge both ways and count it once."""
    arcs = set(zip(a, b, strict=True))
    return sum(x <= y for x, y in arcs) == promised and arcs == set(zip(b, a, strict=True))
