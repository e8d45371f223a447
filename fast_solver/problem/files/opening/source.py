"""The one place where input is opened, unpacked and, if its encoding is given, decoded."""

import os
import sys

from fast_solver.problem.errors import InputError, escaped

TYPE_CHECKING = False  # the command's fast path imports this module: keep it light
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import IO, Any, TypeAlias

    File: TypeAlias = str | os.PathLike[str] | IO[Any]

CHUNK = 1 << 17
PACKED = (b"\x1f\x8b", b"BZh", b"\xfd7zX", b"PK\x03\x04", b"PK\x05\x06")
NOT_TEXT = (b"PK\x03\x04", b"\x93NUM", b"PAR1")
BYTE_ORDER_MARKS = (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff")


class Source:
    """A path, ``-`` or an open file, as chunks of bytes. Closes only what it opened.

    Attributes
    ----------
    head : bytes
        What has been looked at so far. Iterating starts with it.
    format, encoding : str or None
        Set by whoever reads the file; the encoding before the first byte is read.
    decoded : bool
        Whether the bytes are surely UTF-8. If not, they are the file's own, and yet to be checked.
    unit : str
        What messages call a line.
    members : list of str
        The names of the files inside, if it is a zip archive.
    folder, parts
        If it is a folder of Parquet files: its path and theirs. The bytes are the first part's.
    allowance : int or None
        Set for an array that unpacks beyond the limit: the bytes of it that a reader may keep.
    explanation : dict
        What ``--explain`` prints, by topic.
    """

    def __init__(self, file: "File") -> None:
        if isinstance(file, str | os.PathLike):
            self.name = "<stdin>" if file == "-" else escaped(os.fspath(file))
        elif hasattr(file, "read"):
            self.name = (
                escaped(name) if isinstance(name := getattr(file, "name", 0), str) else "<input>"
            )
        else:
            raise TypeError(f"expected a path or an open file, not {type(file).__name__}")
        self.head = b""
        self.format: str | None = None
        self.encoding: str | None = None
        self.decoded = False
        self.unit = "line"
        self.members: list[str] = []
        self.folder = ""
        self.parts: list[str] = []
        self.allowance: int | None = None
        self.explanation: dict[str, str] = {}
        self._raw = self._read(file)
        self._chunks = self._decoded(self._unpacked(self._raw))

    def __enter__(self) -> "Source":
        return self

    def __exit__(self, *_: object) -> None:
        self._raw.close()

    def __iter__(self) -> "Iterator[bytes]":
        yield self.head
        yield from self._chunks

    def extend_head(self) -> bool:
        """Look one chunk further without using it up. Return False at the end."""
        chunk = next(filter(None, self._chunks), b"")
        self.head += chunk
        return bool(chunk)

    def fill_head(self, size: int = CHUNK) -> bool:
        """Look more than that many bytes ahead. Return True if the head is then all there is."""
        while len(self.head) <= size:
            if not self.extend_head():
                return True
        return False

    def explain(self, topic: str, text: str) -> None:
        """Record a decision for ``--explain``. A later one on the same topic replaces it."""
        self.explanation[topic] = text

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', {self.unit} {line}' if line else ''}: {cause}")

    def _read(self, file: "File") -> "Generator[bytes, None, None]":
        if isinstance(file, str | os.PathLike):
            if file != "-":
                if os.path.isdir(file):
                    self.folder, self.parts = os.fspath(file), parquet_parts(file)
                    file = self.parts[0] if self.parts else file
                with open(file, "rb") as opened:
                    yield from self._read(opened)
            elif sys.stdin is not None:
                yield from self._read(getattr(sys.stdin, "buffer", sys.stdin))
            return
        read = getattr(file, "read1", file.read)  # read1 does not wait for a full chunk
        try:
            while chunk := read(CHUNK):
                self.decoded |= isinstance(chunk, str)
                if isinstance(chunk, str) and self.encoding not in (None, "utf-8"):
                    raise self.error("this is decoded already: open the file in binary mode")
                yield chunk.encode() if isinstance(chunk, str) else bytes(chunk)
        except UnicodeError as error:
            raise self.error(f"{error.__class__.__name__}: open the file in binary mode") from None

    def _unpacked(self, chunks: "Iterator[bytes]") -> "Iterator[bytes]":
        self.explain("compression", "none")
        start = start_of(chunks)
        if start.startswith(PACKED):
            from fast_solver.problem.files.opening.unpacking import Unpacker

            yield from Unpacker(self).unpack(start, chunks)
        else:
            yield start
            yield from chunks

    def _decoded(self, chunks: "Iterator[bytes]") -> "Iterator[bytes]":
        start = start_of(chunks)
        if start.startswith(BYTE_ORDER_MARKS) or (self.encoding and not start.startswith(NOT_TEXT)):
            from fast_solver.problem.files.opening.decoding import as_utf8

            self.decoded = True
            yield from as_utf8(self, start, chunks)
        else:
            yield start
            yield from chunks


def parquet_parts(folder: "str | os.PathLike[str]") -> list[str]:
    """The files of a table that Dask, Spark or Arrow wrote in parts."""
    from pathlib import Path

    paths = (path.relative_to(folder) for path in Path(folder).rglob("*.parquet") if path.is_file())
    shown = (path for path in paths if not any(part[0] in "._" for part in path.parts))
    return sorted(
        (os.path.join(folder, path) for path in shown), key=lambda path: (len(path), path)
    )


def start_of(chunks: "Iterator[bytes]") -> bytes:
    """Enough of the first bytes to recognise a mark."""
    data = b""
    for chunk in chunks:
        data += chunk
        if len(data) >= 4:
            break
    return data
