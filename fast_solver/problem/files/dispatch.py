"""Tell a file's format, check the options against it, and hand the file to its reader."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from importlib import import_module

from fast_solver.problem.errors import InputError
from fast_solver.problem.files.contest.errors import Faults
from fast_solver.problem.files.contest.marker import opens_like_a_contest, opens_with_a_count
from fast_solver.problem.files.contest.plain import read_contest
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.recognising import known
from fast_solver.problem.files.recognising.known import KNOWN, Format
from fast_solver.problem.files.recognising.unmarked import contest_or_table, under_one_number
from fast_solver.problem.instance import Instance, instance_of

ContestReader = Callable[[Iterable[bytes], Faults], Iterator[Instance]]
SHAPES = ("edges", "matrix")  # what --format can say of a workbook or an array as well
TABLE = "columns merge decimal header delimiter comments missing encoding names"
GRAPH = "columns merge decimal missing encoding"
TYPED = "columns merge missing names"
# Each reader, which is imported only when it is needed, and the options that it takes or lets pass.
READERS = {
    "contest": ("contest.plain:read_contest", "encoding merge decimal comments"),
    "table": ("tables:read_table", TABLE),
    "edges": ("tables:read_table", TABLE),
    "matrix": ("tables:read_table", TABLE),
    "phylip": ("tables.phylip:read_phylip", "merge missing encoding delimiter columns"),
    "xlsx": ("binary.workbook:read_workbook", f"{TYPED} decimal header comments sheet"),
    "parquet": ("binary.parquet:read_parquet", TYPED),
    "npy": ("binary.arrays:read_npy", TYPED),
    "npz": ("binary.arrays:read_npz", "merge missing"),
    "mtx": ("graphs.market:read_market", "merge decimal missing encoding comments"),
    "graphml": ("graphs.graphml:read_graphml", f"{GRAPH} header delimiter comments"),
    "gml": ("graphs.gml:read_gml", f"{GRAPH} header delimiter comments"),
    "gexf": ("graphs.gexf:read_gexf", GRAPH),
    "json": ("graphs.node_link:read_node_link", GRAPH),
    "pajek": ("graphs.pajek:read_pajek", GRAPH),
    "dimacs": ("graphs.dimacs:read_dimacs", GRAPH),
}


def read_cases(
    source: Source, hints: Hints, contest_reader: ContestReader = read_contest
) -> Iterator[Instance]:
    """Yield one Instance a case. Only a contest file holds more than one."""
    try:
        yield from read_as_recognised(source, hints, contest_reader)
    except InputError as error:
        if source.format in (None, "contest", "table") and known.is_adjacency_list(source.head):
            raise InputError(f"{error}; if this is an adjacency list, {known.TO_PAIRS}") from None
        raise


def read_as_recognised(
    source: Source, hints: Hints, contest_reader: ContestReader
) -> Iterator[Instance]:
    source.encoding = hints.encoding
    format = recognise(source, hints)
    source.format = format.name
    source.explain("format", format.title)
    if format.advice:
        raise source.error(f"this file is {format.title}, which is not read: {format.advice}")
    reader, options = READERS[format.name]
    given = [name for name, value in vars(hints).items() if value is not None]
    options += " format" + " directed" * (format.name != "contest" or not hints.directed)
    if wrong := [f"--{name}" for name in given if name not in options.split()]:
        raise source.error(f"this file is read as {format.title}, with no {' or '.join(wrong)}")
    if hints.format == "matrix" and hints.columns is not None:
        raise source.error("a matrix takes no --columns")
    if format not in known.BINARY:
        source.explanation.setdefault("encoding", "utf-8")
    if format.name == "contest":
        yield from contest_reader(source, Faults(source.name))
        return
    if format in known.BINARY and hints.format not in SHAPES:
        hints = replace(hints, format=None)
    module, function = reader.split(":")
    read = getattr(import_module(f"fast_solver.problem.files.{module}"), function)
    yield instance_of(read(source, hints))


def recognise(source: Source, hints: Hints) -> Format:
    if hints.format == "contest":
        return KNOWN["contest"]
    if not hints.format and not hints.about_a_table and opens_with_a_count(source):
        if opens_like_a_contest(source):
            return KNOWN["contest"]
        return first_match([KNOWN["col"]], source) or KNOWN[under_one_number(source)]
    source.fill_head()
    if found := first_match(known.BINARY, source):
        one_array = found.name == "npy" and hints.format == "npz" and source.members
        if not found.advice and hints.format not in (None, found.name, *SHAPES) and not one_array:
            raise source.error(f"this file is {found.title}: leave out --format {hints.format}")
        return found
    if hints.format:
        if KNOWN[hints.format] in known.BINARY:
            raise source.error(f"this file is not {KNOWN[hints.format].title}: leave out --format")
        return KNOWN[hints.format]
    found = first_match(known.TEXT, source)
    return found or KNOWN["table" if hints.about_a_table else contest_or_table(source)]


def first_match(formats: list[Format], source: Source) -> Format | None:
    return next((format for format in formats if format.marker and format.marker(source)), None)
