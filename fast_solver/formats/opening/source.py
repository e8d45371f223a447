"""The one place where input is opened, unpacked and brought to an ASCII-compatible encoding."""

import os
import sys

from fast_solver.errors import InputError, escaped, warn

TYPE_CHECKING = False  # the command's fast path imports this module: keep it light
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import IO, Any, TypeAlias

    File: TypeAlias = str | os.PathLike[str] | IO[Any]

CHUNK = 1 << 17
PACKED = (b"\x1f\x8b", b"BZh", b"\xfd7zX", b"PK\x03\x04", b"PK\x05\x06")
NOT_TEXT = (b"PK\x03\x04", b"\x93NUM", b"PAR1")
MARKS = [
    (b"\xff\xfe\0\0", "utf-32"),
    (b"\0\0\xfe\xff", "utf-32"),
    (b"\xff\xfe", "utf-16"),
    (b"\xfe\xff", "utf-16"),
]
UTF8_MARK = b"\xef\xbb\xbf"


class Source:
    """A path, ``-`` or an open file, as chunks of bytes. Closes only what it opened.

    Attributes
    ----------
    head : bytes
        What has been looked at so far. Iterating starts with it.
    format, encoding : str or None
        Set by whoever reads the file; the encoding before the first byte is read.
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

    def warn(self, doubt: str, line: int | None = None) -> None:
        warn(str(self.error(doubt, line)))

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
                if isinstance(chunk, str) and self.encoding not in (None, "utf-8"):
                    raise self.error("this is decoded already: open the file in binary mode")
                yield chunk.encode() if isinstance(chunk, str) else bytes(chunk)
        except UnicodeError as error:
            raise self.error(f"{error.__class__.__name__}: open the file in binary mode") from None

    def _unpacked(self, chunks: "Iterator[bytes]") -> "Iterator[bytes]":
        self.explain("compression", "none")
        start = start_of(chunks)
        if start.startswith(PACKED):
            from fast_solver.formats.opening.unpacking import Unpacker

            yield from Unpacker(self).unpack(start, chunks)
        else:
            yield start
            yield from chunks

    def _decoded(self, chunks: "Iterator[bytes]") -> "Iterator[bytes]":
        data = start_of(chunks)
        encoding = None if data.startswith(NOT_TEXT) else self._encoding_of(data)
        if not encoding:
            yield data.removeprefix(UTF8_MARK)
            yield from chunks
            return
        import codecs
        import itertools

        self.explain("encoding", encoding)
        line = 1
        try:
            for text in codecs.iterdecode(itertools.chain([data], chunks), encoding):
                line += text.count("\n")
                yield text.encode()
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].decode(error.encoding, "ignore").count("\n")
            other = ", or has another --encoding" if self.encoding else ""
            cause = f"the {encoding.upper()} text is damaged or cut off{other}"
            raise self.error(cause, line) from None

    def _encoding_of(self, start: bytes) -> str | None:
        """What the first bytes or the user say. None leaves it to whoever reads the text."""
        shown = "utf-8-sig" if start.startswith(UTF8_MARK) else wide_encoding(start)
        if not self.encoding:
            return None if shown == "utf-8-sig" else shown
        if shown and shown.split("-")[:2] != self.encoding.split("-")[:2]:
            name = shown.removesuffix("-sig").upper()
            raise self.error(f"the text starts as {name} does: leave out --encoding")
        if shown in ("utf-16-le", "utf-16-be") and self.encoding != "utf-16":
            return self.encoding  # without a mark, the user knows the byte order best
        return shown or self.encoding + ("-le" if self.encoding in ("utf-16", "utf-32") else "")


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


def wide_encoding(start: bytes) -> str | None:
    for mark, encoding in MARKS:
        if start.startswith(mark):
            return encoding
    if len(start) >= 4:  # two ASCII characters, without a mark
        if start[0] and start[2] and not (start[1] or start[3]):
            return "utf-16-le"
        if start[1] and start[3] and not (start[0] or start[2]):
            return "utf-16-be"
    return None
