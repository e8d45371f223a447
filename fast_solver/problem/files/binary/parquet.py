"""Parquet, through pyarrow: an edge list, or a square frame whose rows and columns share labels."""

import os
from typing import Any

import pandas as pd

from fast_solver.problem.convert.form import Columns
from fast_solver.problem.convert.frames import as_pandas, with_its_index
from fast_solver.problem.convert.matrices import (
    from_matrix,
    from_pivoted_frame,
    texts,
    with_labels_beside,
)
from fast_solver.problem.errors import InputError, escaped
from fast_solver.problem.files.binary.arrays import read_array
from fast_solver.problem.files.binary.typed_table import names_in, read_frame
from fast_solver.problem.files.hints import Hints
from fast_solver.problem.files.opening.source import Source
from fast_solver.problem.files.opening.unpacking import RATIO, expands_too_much


def read_parquet(source: Source, hints: Hints) -> Columns:
    frame = frame_in(source)
    titles, rules = texts(frame.columns), hints.rules(source.name)
    if hints.format != "edges" and hints.columns is None:
        labelled = with_labels_beside(frame)
        if titles == list(map(str, range(len(titles)))) == texts(frame.index[: len(titles) + 1]):
            if (cells := frame.to_numpy()).dtype.kind in "biuf":  # a bare array, as pandas saves it
                return read_array(source, hints, cells)
        elif is_square(labelled):
            source.explain("layout", "a square matrix with labels")
            names = names_in(source, labelled.index.to_series())
            return from_matrix(labelled.rename(columns=str).set_axis(names), None, rules)
        if (pivot := from_pivoted_frame(labelled, rules, hints.format == "matrix")) is not None:
            source.explain("layout", "a pivot")
            return pivot
    if hints.format == "matrix":
        if len(frame) != len(titles) or not isinstance(frame.index, pd.RangeIndex):
            raise source.error("expected a square matrix whose rows and columns share their labels")
        return from_matrix(frame.set_axis(titles), None, rules)
    if len(frame) == len(titles) > 3 and not (hints.format or hints.columns) and is_numeric(frame):
        raise source.error(
            "this could be a matrix or pairs: say which with --format matrix or edges"
        )
    return read_frame(source, hints, with_its_index(frame))


def frame_in(source: Source) -> Any:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise source.error(
            "reading Parquet needs pyarrow: pip install pyarrow, which is the extra 'parquet'"
        ) from None
    try:
        if source.parts:
            import pyarrow.dataset

            parts = pyarrow.dataset.dataset(
                source.parts, partitioning="hive", partition_base_dir=source.folder
            )
            for part in parts.get_fragments():
                check_size(source, os.path.getsize(part.path), part.metadata)
                if part.physical_schema.names != parts.schema.names[: len(part.physical_schema)]:
                    raise source.error(
                        f"{escaped(part.path)} has other columns than the first part"
                    )
            table = parts.to_table()
        else:
            data = b"".join(source)
            file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
            check_size(source, len(data), file.metadata)
            table = file.read(use_threads=False)
        table.validate(full=True)
        return to_pandas(table)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # pandas' own metadata can be wrong in any way
        raise source.error(f"the Parquet data is damaged: {escaped(error, 200)}") from None


def check_size(source: Source, packed: int, metadata: Any) -> None:
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    size = sum(max(x.total_byte_size, x.num_rows * x.num_columns) for x in groups)
    if expands_too_much(packed, size):
        raise source.error(
            f"the Parquet data expands more than {RATIO} times;"
            " if that is meant, use pandas.read_parquet and Instance.from_pandas"
        )


def to_pandas(table: Any) -> Any:
    """Times and nested cells stay in Arrow, so that only a column that is used can be at fault."""
    from pyarrow import types

    def kept(kind: Any) -> Any:
        return pd.ArrowDtype(kind) if types.is_temporal(kind) or types.is_nested(kind) else None

    try:
        return table.to_pandas(integer_object_nulls=True, use_threads=False, types_mapper=kept)
    except (TypeError, ValueError, NotImplementedError):
        # pandas cannot read back its own note of some Arrow types, such as dictionaries.
        frame, note = as_pandas(table), table.schema.pandas_metadata or {}
        index = [x for x in note.get("index_columns", ()) if isinstance(x, str)]
        return frame.set_index(index) if index else frame


def is_square(frame: Any) -> bool:
    """Does the index hold the columns' titles?"""
    return len(frame.columns) == len(frame) and set(texts(frame.index)) == set(texts(frame.columns))


def is_numeric(frame: Any) -> bool:
    return all(kind.kind in "biuf" for kind in frame.dtypes)
