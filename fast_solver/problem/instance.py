"""``Instance``: one valid case of the problem."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.items import is_frame
from fast_solver.problem.convert.triples import from_triples
from fast_solver.problem.convert.values import Rules, Weight, pack, pair_number
from fast_solver.problem.errors import counted
from fast_solver.problem.html import html_table
from fast_solver.problem.views import Pair, Pairs

if TYPE_CHECKING:
    import networkx as nx
    from numpy.typing import ArrayLike

Graph: TypeAlias = "Instance | nx.Graph[Any]"


class Instance:
    """Items, and pairs of them that carry values. Immutable, hashable and picklable.

    Build one with a ``from_`` method or ``fast_solver.read``. Every instance is valid: no item
    is paired with itself, no pair comes twice, and every value is a finite number.
    """

    __slots__ = ("_columns",)
    _columns: Columns

    def __init__(self, *_: object) -> None:
        raise TypeError("use Instance.from_pairs, from_arrays, from_matrix or another from_ method")

    @classmethod
    def from_pairs(
        cls,
        triples: Iterable[Iterable[Any]],
        items: Iterable[Hashable] | None = None,
        *,
        directed: bool = False,
    ) -> Instance:
        """Build from ``(a, b, value)`` triples with any hashable names.

        Parameters
        ----------
        triples : iterable or DataFrame
            The columns of a frame (pandas, Polars, Arrow) are chosen as in a file.
        items : iterable, optional
            These come first, in their order, and count even if they are in no pair.
        directed : bool, optional
            Each triple only lets ``b`` be the backup of ``a``.

        Examples
        --------
        >>> Instance.from_pairs([("tea", "cake", 2)], items=["soup"]).items
        ('soup', 'tea', 'cake')
        """
        if is_frame(triples):
            from fast_solver.problem.convert.frames import from_frame_of_triples

            return instance_of(from_frame_of_triples(triples, items, bool(directed)))
        return instance_of(from_triples(triples, items, bool(directed)))

    @classmethod
    def from_pandas(
        cls,
        df: Any,
        *,
        source: Hashable = "source",
        target: Hashable = "target",
        weight: Hashable | None = "weight",
        merge: str | None = None,
        directed: bool | None = None,
    ) -> Instance:
        """Build from a pandas, Polars or Arrow frame with a pair a row, under the rules of a file.

        Parameters
        ----------
        df : DataFrame
            Self pairs are skipped with a warning.
        source, target, weight : column labels
            The two items and the value. ``weight=None`` counts every pair as 1.
        merge : {"max", "min", "sum"}, optional
            Combines the values of a pair that is listed twice. Without it, they must be equal.
        directed : bool, optional
            Each row only lets its target be the backup of its source.

        Examples
        --------
        >>> import pandas as pd
        >>> rows = pd.DataFrame({"n": [2, 3], "from": ["tea", "cake"], "to": ["cake", "tea"]})
        >>> Instance.from_pandas(rows, source="from", target="to", weight="n", merge="sum").pairs
        [('tea', 'cake', 5)]
        """
        from fast_solver.problem.convert.frames import from_frame

        return instance_of(from_frame(df, source, target, weight, Rules(merge, None, directed)))

    @classmethod
    def from_arrays(
        cls, n: int, a: ArrayLike, b: ArrayLike, values: ArrayLike, *, directed: bool = False
    ) -> Instance:
        """Build from three columns, which are copied.

        Parameters
        ----------
        n : int
            The items are ``0..n-1``.
        a, b, values : arrays of one length
            Each pair's two items and its value.
        directed : bool, optional
            Each pair only lets ``b`` be the backup of ``a``.
        """
        from fast_solver.problem.convert.arrays import from_arrays

        return instance_of(from_arrays(n, a, b, values, bool(directed)))

    @classmethod
    def from_matrix(
        cls,
        m: Any,
        items: Iterable[Hashable] | None = None,
        *,
        merge: str | None = None,
        missing: float | None = None,
        directed: bool | None = None,
    ) -> Instance:
        """Build from a square NumPy array, DataFrame, SciPy sparse matrix or list of lists.

        Parameters
        ----------
        m : matrix
            The diagonal is skipped. NaN, None and a masked or unstored cell are no pair. One
            dimension is taken as SciPy's condensed distances.
        items : iterable, optional
            The rows' names: by default a DataFrame's labels, or ``0..n-1``.
        merge : {"max", "min", "sum"}, optional
            Combines the two cells of a pair. Without it, they must agree up to rounding.
        missing : number, optional
            One more cell that means no pair: pass 0 for an adjacency matrix, or NaN if zeros are
            values. Without it, a solve refuses a function that uses a zero of a dense matrix.
        directed : bool, optional
            If true, a cell lets its column be the backup of its row. Without it, the matrix must be
            symmetric or a triangle.

        Examples
        --------
        >>> Instance.from_matrix([[0, 2, None], [2, 0, 0], [None, 0, 0]], "abc").pairs
        [('a', 'b', 2), ('b', 'c', 0)]
        """
        from fast_solver.problem.convert.matrices import from_matrix

        return instance_of(from_matrix(m, items, Rules(merge, missing, directed)))

    @classmethod
    def from_networkx(
        cls, G: nx.Graph[Any], *, weight: Weight = "weight", directed: bool | None = None
    ) -> Instance:
        """Build from a graph, which is not changed.

        Parameters
        ----------
        G : networkx.Graph or DiGraph
            Its nodes are the items, and its edges the pairs.
        weight : str, function or None
            The attribute that holds the values; None counts every edge as 1. A function gets an
            edge's two ends and its attributes, and returns the value, or None to leave it out.
        directed : bool, optional
            By default, as the graph is. An edge of a Graph gives two arcs.
        """
        from fast_solver.problem.convert.graphs import from_graph

        return instance_of(from_graph(G, weight, directed))

    @property
    def items(self) -> Sequence[Any]:
        """The items, in order."""
        return self._columns.items

    @property
    def pairs(self) -> Sequence[Pair]:
        """The ``(a, b, value)`` triples, in input order."""
        return Pairs(self._columns)

    @property
    def directed(self) -> bool:
        """Whether each of ``pairs`` is an arc, which only lets ``b`` be the backup of ``a``."""
        return self._columns.directed

    def to_networkx(self) -> nx.Graph[Any]:
        """A new Graph or DiGraph, with each value as ``weight``."""
        import networkx as nx

        graph: nx.Graph[Any] = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.items)
        graph.add_weighted_edges_from(self.pairs)
        return graph

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        is_alike = self.directed == other.directed and list(self.items) == list(other.items)
        return is_alike and self.pairs == other.pairs

    def __hash__(self) -> int:
        return hash((len(self.items), self._columns.ends))

    def __reduce__(self) -> tuple[Any, ...]:
        columns = self._columns
        parts = columns.items, columns.ends, columns.packed, columns.floats, columns.about_zeros
        return from_parts, (*parts, columns.directed)

    def __repr__(self) -> str:
        pairs = counted(len(self.pairs), "arc" if self.directed else "pair")
        return f"<Instance: {counted(len(self.items), 'item')}, {pairs}>"

    def _repr_html_(self) -> str:
        titles = ["item", "backup" if self.directed else "item", "value"]
        return html_table(repr(self)[1:-1], titles, self.pairs, len(self.pairs))


def instance_of(columns: Columns) -> Instance:
    instance = Instance.__new__(Instance)
    instance._columns = columns
    return instance


def columns_of(instance: Instance) -> Columns:
    """The inner form, for the solvers, checkers and writers."""
    return instance._columns


def as_instance(g: Graph, weight: Weight) -> Instance:
    """The case that ``g`` and ``weight`` stand for, in any public function."""
    if not isinstance(g, Instance):
        return Instance.from_networkx(g, weight=weight)
    if weight is None:
        values = [1] * len(g.pairs)
    elif callable(weight):
        values = [weight(a, b, {"weight": value}) for a, b, value in g.pairs]
    else:
        return g
    kept = (k for k, value in enumerate(values) if value is not None)
    g._columns.refuse_zeros("weight= would give a value to", kept)
    if any(value is None for value in values):  # the function hides those pairs
        shown = zip(g.pairs, values, strict=True)
        triples = ((a, b, v) for (a, b, _), v in shown if v is not None)
        return instance_of(from_triples(triples, g.items, g.directed))
    packed = pack(values, pair_number)
    return instance_of(Columns(g.items, g._columns.ends, *packed, directed=g.directed))


def from_parts(*parts: Any) -> Instance:
    """Rebuild a pickled instance. Pickles that users keep name this function: never rename it."""
    return instance_of(Columns(*parts))


trusted = from_parts  # its name in pickles up to format version 4
