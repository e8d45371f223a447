"""Every type of column in pandas, Polars and Arrow: as names, as values, and standing by."""

import io
import random
import uuid
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

from fast_solver import InputError, Instance, read, solve_chunks

pl = pytest.importorskip("polars")
pytestmark = pytest.mark.filterwarnings("ignore:.*self pair")

SUMMER_TIME_ENDS = 1_603_584_000  # in Berlin, 02:00 comes now, and again in an hour
UNITS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}


def near(start, step=1):
    """Five cells that are as close together as their type allows."""
    return [start + k * step for k in range(5)]


def ticks(kind, cells):
    plain = pa.int32() if kind.bit_width == 32 else pa.int64()
    return pa.array([*cells, None], plain).view(kind)


WORDS = ["a", "a\0b", "a\0c", "NA", ""]
INTEGERS = {
    f"{sign}int{bits}": near(2 ** (bits - (not sign)) - 5)
    for sign in ("", "u")
    for bits in (8, 16, 32, 64)
}
FLOATS = {f"float{n}": near(1.0, float(np.finfo(f"float{n}").eps)) for n in (16, 32, 64)}
DECIMALS = [Decimal(f"{10**20}.{k}") for k in range(5)]
NUMBERS = INTEGERS | FLOATS | {"decimal": DECIMALS, "int128": near(2**100)}

# Each column holds five different cells and then a gap. Those of numbers start with NUMBERS' key.
ARROW = {
    **{name: pa.array([*cells, None], name) for name, cells in INTEGERS.items()},
    **{
        name: pa.array(np.array([*cells, 0], name), mask=np.arange(6) == 5)
        for name, cells in FLOATS.items()
    },
    "decimal 128": pa.array([*DECIMALS, None], pa.decimal128(30, 1)),
    "decimal 256": pa.array([*DECIMALS, None], pa.decimal256(50, 1)),
    **{
        name: pa.array([*WORDS, None], getattr(pa, name)())
        for name in ["string", "large_string", "string_view", "binary", "binary_view"]
        if hasattr(pa, name)
    },
    "fixed bytes": pa.array([bytes([0, k]) for k in range(5)] + [None], pa.binary(2)),
    "date32": ticks(pa.date32(), near(18_000)),
    "date64": ticks(pa.date64(), near(0, 86_400_000)),
    "date beyond 9999": ticks(pa.date32(), near(2_932_895)),
    **{f"time {x}": ticks(pa.time32(x), near(999)) for x in ("s", "ms")},
    **{f"time {x}": ticks(pa.time64(x), near(999)) for x in ("us", "ns")},
    **{f"duration {x}": ticks(pa.duration(x), near(999)) for x in UNITS},
    **{f"timestamp {x}": ticks(pa.timestamp(x), near(10**9 * k)) for x, k in UNITS.items()},
    **{
        f"zoned {x}": ticks(
            pa.timestamp(x, "Europe/Berlin"),
            [SUMMER_TIME_ENDS * k + more for more in (0, 1, 2, 3600 * k, 3600 * k + 1)],
        )
        for x, k in UNITS.items()
    },
    "interval": pa.array([(0, 0, k) for k in range(5)] + [None], pa.month_day_nano_interval()),
}
for name in "int64", "float32", "string", "time ns", "zoned ns":
    ARROW[f"{name} dictionary"] = ARROW[name].dictionary_encode()
    ARROW[f"{name} runs"] = pc.run_end_encode(ARROW[name])
if hasattr(pa, "uuid"):
    ARROW["uuid"] = pa.array([uuid.UUID(int=k).bytes for k in range(5)] + [None], pa.uuid())

POLARS = {
    **{
        name: pl.from_arrow(column)
        for name, column in ARROW.items()
        if not any(word in name for word in ("256", "interval", "runs", "dictionary", "uuid"))
    },
    "int128": pl.Series([*NUMBERS["int128"], None], dtype=pl.Int128),
    "categorical": pl.Series([*WORDS, None], dtype=pl.Categorical),
    "enum": pl.Series([*WORDS, None], dtype=pl.Enum(WORDS)),
    "object": pl.Series([*map(frozenset, WORDS), None], dtype=pl.Object),
}

PANDAS = {
    **{
        name: pd.array([*cells, None], name.title().replace("Ui", "UI"))
        for name, cells in (INTEGERS | FLOATS).items()
        if name != "float16"
    },
    **{f"{name} plain": np.array([*cells, np.nan], name) for name, cells in FLOATS.items()},
    **{
        f"{name} category": pd.Categorical.from_codes([0, 1, 2, 3, 4, -1], np.array(cells, name))
        for name, cells in (INTEGERS | FLOATS).items()
        if name != "float16"
    },
    **{f"{x} object": np.array([*NUMBERS[x], None]) for x in ("int64", "float64", "decimal")},
    **{
        f"{name} in Arrow": pd.arrays.ArrowExtensionArray(column)
        for name, column in ARROW.items()
        if not any(x in name for x in ("view", "runs", "interval"))  # pandas cannot index those
    },
    **{x: ARROW[x].to_pandas().array for x in ("zoned s", "zoned ns", "duration ns")},
    **{f"text {x}": pd.array([*WORDS, None], f"string[{x}]") for x in ("python", "pyarrow")},
    "text object": np.array([*WORDS, None], object),
    "float32 sparse": pd.arrays.SparseArray(np.array([*FLOATS["float32"], np.nan], "float32")),
    "period": pd.array([*pd.period_range("2020", periods=5, freq="ns"), None]),
    "range": pd.array([*pd.interval_range(0, 5), None]),
}

LIBRARIES = {"Arrow": ARROW, "Polars": POLARS, "pandas": PANDAS}
TYPES = [(library, name) for library, columns in LIBRARIES.items() for name in columns]
OF_NUMBERS = [(library, name) for library, name in TYPES if name.split()[0] in NUMBERS]
TITLES = ["source", "target", "weight"]


def taken(library, name, rows):
    column = LIBRARIES[library][name]
    if library == "Arrow":
        return pa.chunked_array([column.slice(row, 1) for row in rows])
    if library == "Polars":
        return column.gather(rows)
    return pd.Series(column.take(rows), dtype=column.dtype)


def frame_of(library, columns, titles=TITLES):
    if library == "Arrow":
        return pa.table(columns, names=titles)
    return (pl if library == "Polars" else pd).DataFrame(dict(zip(titles, columns, strict=True)))


def through_parquet(table, **options):
    pq.write_table(table, file := io.BytesIO())
    return next(read(io.BytesIO(file.getvalue()), **options))


def fits_parquet(library, name):
    return library == "Arrow" and not any(word in name for word in ("interval", "runs", "float16"))


def seeded_pairs(name):
    """Six different pairs of the positions 0 to 4, a ring among them."""
    rng = random.Random(name)
    ring = rng.sample(range(5), 5)
    pairs = [*zip(ring, ring[1:] + ring[:1], strict=True), (ring[0], ring[2])]
    return map(list, zip(*rng.sample(pairs, 6), strict=True))


def by_first_mention(pairs):
    position = {}
    return [[position.setdefault(x, len(position)) for x in pair[:2]] for pair in pairs]


@pytest.mark.parametrize(("library", "name"), TYPES)
def test_different_cells_are_different_items(library, name):
    a, b = seeded_pairs(name)
    columns = [taken(library, name, a), taken(library, name, b), [6, 5, 4, 3, 2, 1]]
    frame, everyone = frame_of(library, columns), taken(library, name, list(range(5)))
    cases = [Instance.from_pandas(frame), Instance.from_pairs(frame, items=everyone)]
    if fits_parquet(library, name) and not name.startswith("float"):
        cases.append(through_parquet(frame))
    for case in cases:
        assert len(set(case.items)) == len(case.items) == 5
        assert by_first_mention(case.pairs) == by_first_mention(zip(a, b, strict=True))
    assert set(solve_chunks([frame, columns]).backup) == set(cases[0].items)

    columns[1] = taken(library, name, [*b[:5], 5])
    with pytest.raises(InputError, match="row 5: an item's name is missing"):
        Instance.from_pandas(frame_of(library, columns))


@pytest.mark.parametrize(("library", "name"), OF_NUMBERS)
@pytest.mark.parametrize("gaps", [0, 1])
def test_values_keep_every_digit(library, name, gaps):
    cells, rows = NUMBERS[name.split()[0]], random.Random(name).sample(range(5), 5)
    a, b = [0, 1, 2, 3, 4] + [0] * gaps, [1, 2, 3, 4, 0] + [0] * gaps  # a self pair needs no value
    columns = [a, b, taken(library, name, rows + [5] * gaps)]
    frame = frame_of(library, columns)
    cases = [Instance.from_pandas(frame), *(solve_chunks([x]).instance for x in (frame, columns))]
    if not gaps:
        cases += [Instance.from_pairs(frame), Instance.from_arrays(5, *columns)]
    if fits_parquet(library, name) and "decimal" not in name:
        cases.append(through_parquet(frame))
    for case in cases:
        assert [value for *_, value in case.pairs] == [cells[row] for row in rows]


@pytest.mark.parametrize(("library", "name"), OF_NUMBERS)
@pytest.mark.parametrize("mixed", [False, True])
def test_a_matrix_with_gaps_keeps_every_digit(library, name, mixed):
    cells = NUMBERS[name.split()[0]]
    columns = [taken(library, name, rows) for rows in ([5, 1, 2], [1, 5, 3], [2, 3, 5])]
    if mixed:
        columns[2] = [None] * 3
    frame = frame_of(library, columns, list("abc"))
    missing = cells[2]
    if name.startswith("float"):
        missing = float(str(np.dtype(name.split()[0]).type(missing)))  # as it prints
    for no_pair, rows in (None, [1, 2, 3]), (missing, [1, 3]):
        case = Instance.from_matrix(frame, missing=no_pair, directed=False)
        assert [value for *_, value in case.pairs] == [cells[row] for row in rows]


@pytest.mark.parametrize(
    "missing", [-999.9, np.float64(-999.9), np.float32(-999.9), Decimal("-999.9")]
)
@pytest.mark.parametrize("kind", [np.float32, float, Decimal])
def test_missing_is_compared_in_the_type_of_the_cells(kind, missing):
    condensed = [kind("-999.9"), kind("1"), kind("2")]
    for matrix in condensed, np.array(condensed):
        assert Instance.from_matrix(matrix, missing=missing).pairs == [(0, 2, 1), (1, 2, 2)]


def test_sparse_integers_beside_a_gap():
    cells = pd.array(np.array([2**53 + 1, np.nan], object), pd.SparseDtype("int64", np.nan))
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 2], "weight": cells})
    assert Instance.from_pandas(frame).pairs == [(1, 2, 2**53 + 1)]


def test_missing_rounds_no_integer():
    case = Instance.from_matrix(np.array([2**53, 2**53 + 1, 5]), missing=2.0**53)
    assert case.pairs == [(0, 2, 2**53 + 1), (1, 2, 5)]


def test_missing_in_parquet_of_nullable_floats():
    weights = pd.array([-999.9, 2, None], "Float32")
    frame = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 3], "weight": weights})
    assert through_parquet(pa.table(frame), missing=-999.9).pairs == [(2, 3, 2)]


FAR = pa.array([2**31 - 1] * 6, pa.int32()).view(pa.date32())
NO_NAMES = {
    "list": pa.array([[1]] * 6),
    "struct of far dates": pa.StructArray.from_arrays([FAR], ["day"]),
}


def beside(library, column):
    """A frame of pairs, with this Arrow column after them."""
    table = pa.table([[0, 1, 2, 3, 4, 0], [1, 2, 3, 4, 0, 2], [7] * 6, column], [*TITLES, "more"])
    if library == "pandas":
        return table.to_pandas(types_mapper=pd.ArrowDtype)
    return pl.from_arrow(table) if library == "Polars" else table


@pytest.mark.parametrize("library", LIBRARIES)
def test_a_column_that_is_not_used_cannot_matter(library, capfd):
    odd = [*NO_NAMES.values(), FAR, pa.nulls(6), ticks(pa.duration("ms"), near(2**62))]
    odd += [ticks(pa.timestamp("ms", zone), near(2**60)) for zone in (None, "Europe/Berlin")]
    frames = [beside(library, column) for column in odd]
    for name in LIBRARIES[library]:
        columns = [[0, 1, 2, 3, 4, 0], [1, 2, 3, 4, 0, 2], [7] * 6]
        more = taken(library, name, list(range(6)))
        frames.append(frame_of(library, [*columns, more], [*TITLES, "more"]))
    for frame in frames:
        assert len(Instance.from_pandas(frame).pairs) == 6
        assert solve_chunks(frame).quality == 35
    for column in odd if library == "Arrow" else []:
        assert len(through_parquet(beside(library, column)).pairs) == 6
    assert capfd.readouterr().err == ""  # where Polars would report a panic


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize("name", NO_NAMES)
def test_such_a_column_is_refused_if_it_is_used(library, name):
    frame = beside(library, NO_NAMES[name])
    with pytest.raises(InputError, match="cannot be names"):
        Instance.from_pandas(frame, source="more")
    with pytest.raises(InputError, match=r"row 0: the value <.* is not a finite number"):
        Instance.from_pandas(frame, weight="more")


@pytest.mark.parametrize(("library", "name"), sorted(set(TYPES) - set(OF_NUMBERS)))
def test_only_numbers_are_values(library, name):
    with pytest.raises(InputError, match=r"the value .* is (not a finite number|text)"):
        solve_chunks([([1], [2], taken(library, name, [1]))])


def test_one_title_twice_matters_only_if_it_is_used():
    table = pa.table([[1], [2], [7], ["x"], ["y"]], names=[*TITLES, "note", "note"])
    for case in Instance.from_pandas(table), Instance.from_pairs(table), through_parquet(table):
        assert case.pairs == [(1, 2, 7)]
    with pytest.raises(InputError, match="2 columns are called 'note'"):
        Instance.from_pandas(table, source="note")


@pytest.mark.parametrize("make", [pl.DataFrame, pa.table])
@pytest.mark.parametrize("name", [date(2020, 1, 2), datetime(2020, 1, 2, 3), time(3), timedelta(3)])
def test_times_are_found_under_pythons_own(make, name):
    assert name in set(Instance.from_pandas(make({x: [name] for x in TITLES}), weight=None).items)
