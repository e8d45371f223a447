"""``read``: cases from a file, through the compiled scanner where there is one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from fast_solver import kernel
from fast_solver.problem.convert.form import Columns
from fast_solver.problem.files.contest.errors import Faults
from fast_solver.problem.files.contest.plain import read_contest
from fast_solver.problem.files.dispatch import read_cases
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.instance import Instance, instance_of

if TYPE_CHECKING:
    from fast_solver.problem.files.opening.source import File


def read(
    path_or_file: File,
    *,
    format: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    merge: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    delimiter: str | None = None,
    comments: str | None = None,
    missing: float | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    names: str | None = None,
    directed: bool | None = None,
) -> Iterator[Instance]:
    """Yield one Instance a case. docs/formats.md describes each format.

    The content decides how a file is read. Where it allows two readings, an InputError names the
    option that settles it: ``--merge`` there is ``merge`` here.

    Parameters
    ----------
    path_or_file : path or open file
        It may be packed with gzip, bz2, xz or zip.
    format : str, optional
        "contest", "edges", "matrix", "phylip", "mtx", "graphml", "gml", "gexf", "pajek", "json",
        "dimacs", "xlsx", "parquet", "npy" or "npz".
    columns : str or sequence, optional
        The two items and the value, by name or by number from 1. Two columns count every pair as
        1. One is the value alone, or a graph's edge attribute.
    merge : {"max", "min", "sum"}, optional
        How to combine the values of a pair that is listed more than once.
    decimal : {".", ","}, optional
    header : int, optional
        The header's line, from 1, or 0 for none.
    delimiter : str, optional
        One character, "tab", or "space" for any white space.
    comments : str, optional
        The characters that start a comment line, by default "#%".
    missing : number, optional
        The value that means no pair, such as 0 in an adjacency matrix or ``inf`` among distances.
        ``math.nan`` says that the zeros of a matrix are values.
    encoding : str, optional
        Of the text, such as "cp1251". Without it, UTF-8, or UTF-16 with a byte order mark.
    sheet : str, optional
        The name of a workbook's sheet, if several are filled.
    names : {"exact", "ignore-case"}, optional
        Whether ``Cake`` and ``cake`` in a table are two items or one.
    directed : bool, optional
        Whether a pair only lets its second item be the backup of its first. In a matrix, the row
        is the item and the column its backup.

    Examples
    --------
    >>> from io import StringIO
    >>> (menu,) = read(StringIO("from;to;value\\ntea;cake;2,5\\n"))
    >>> menu.pairs
    [('tea', 'cake', 2.5)]
    """
    hints = Hints.among(locals())
    with Source(path_or_file) as source:
        yield from read_cases(source, hints, scan_contest)


def scan_contest(chunks: Iterable[bytes], faults: Faults) -> Iterator[Instance]:
    if not kernel.native:
        yield from read_contest(chunks, faults)
        return
    reader = kernel.native.Reader(faults)
    for chunk in chain(chunks, [b" "]):
        reader.feed(chunk)
        for n, ends, values in iter(reader.next_case, None):
            yield instance_of(Columns(range(1, n + 1), ends, values))
    reader.finish()
