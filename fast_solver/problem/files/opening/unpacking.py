"""gzip, bz2, xz and zip, under one guard against a small file that expands without end."""

import io
import re
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, Protocol

from fast_solver.problem.errors import InputError, escaped, listed, quoted

PIECE = 1 << 17
# Text that is worth reading shrinks 3 to 30 times. Small files may do as they like.
FREE_BYTES, RATIO = 1 << 25, 100
MOST_LAYERS = 3  # an archive can hold itself
XZ_MEMORY = 1 << 28  # xz -9 needs 65 MiB, but a header can ask for gigabytes
MARKERS = {
    "gzip": rb"\x1f\x8b",
    "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
}
CLUTTER = re.compile(r"__MACOSX/.*|(.*/)?(\.DS_Store|Thumbs\.db|)")  # folders too


def expands_too_much(packed: int, unpacked: int) -> bool:
    return unpacked > max(FREE_BYTES, RATIO * packed)


def is_workbook(members: list[str]) -> bool:
    return "[Content_Types].xml" in members and any(
        re.fullmatch(r"xl/workbook\d*\.xml", name) for name in members
    )


def is_npz(members: list[str]) -> bool:
    """An archive of one array is read as that array's own file."""
    return len(members) > 1 and all(name.endswith(".npy") for name in members)


class Opened(Protocol):
    """The part of a ``Source`` that unpacking and decoding report to."""

    encoding: str | None
    members: list[str]
    allowance: int | None

    def error(self, cause: str, line: int | None = None) -> InputError: ...

    def explain(self, topic: str, text: str) -> None: ...


class Unpacker:
    """Takes off each layer of packing. Every layer is measured against the file's own size."""

    def __init__(self, source: Opened) -> None:
        self.source, self.error, self.members = source, source.error, source.members
        self.packed = 0

    def unpack(self, start: bytes, rest: Iterator[bytes]) -> Iterator[bytes]:
        """The content. A workbook or an .npz stays a zip, but one without compression."""
        chunks, layers = self.counted(chain([start], rest)), list[str]()
        while not (is_workbook(self.members) or is_npz(self.members)):
            start = b""
            while len(start) < 10 and (chunk := next(filter(None, chunks), b"")):
                start += chunk
            chunks = chain([start], chunks)
            kind = next((kind for kind, mark in MARKERS.items() if re.match(mark, start)), None)
            if kind is None:
                break
            if len(layers) == MOST_LAYERS:
                raise self.error(f"this is packed over {MOST_LAYERS} times: unpack it first")
            layers.append(kind)
            self.source.explain("compression", ", then ".join(layers))
            if kind == "zip":
                chunks = self.from_zip(b"".join(chunks))
            else:
                chunks = self.guarded(kind, self.from_stream(kind, chunks))
        return chunks

    def counted(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self.packed += len(chunk)
            yield chunk

    def guarded(self, kind: str, chunks: Iterable[bytes]) -> Iterator[bytes]:
        unpacked = 0
        for chunk in chunks:
            unpacked += len(chunk)
            self.check(kind, unpacked)
            yield chunk

    def check(self, kind: str, unpacked: int) -> None:
        if expands_too_much(self.packed, unpacked):
            remedy = "unzip it first"
            if is_workbook(self.members) or is_npz(self.members):
                remedy = "save it as CSV, or without compression"
            raise self.error(
                f"the {kind} data expands more than {RATIO} times; if that is meant, {remedy}"
            )

    def from_stream(self, kind: str, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Streams may follow one another, as ``cat a.gz b.gz`` leaves them."""
        stream, damage = decompressor(kind)
        for data in chunks:
            more = False  # whether output may be waiting inside the decompressor
            while data or more:
                if stream.eof:
                    if not (data := data.lstrip(b"\0")):  # padding
                        break
                    stream, _ = decompressor(kind)
                try:
                    piece = stream.decompress(data, PIECE)
                except damage:
                    raise self.error(f"the {kind} data is damaged") from None
                data = stream.unused_data if stream.eof else getattr(stream, "unconsumed_tail", b"")
                more = bool(piece) and not stream.eof
                yield piece
        if not stream.eof:
            raise self.error(f"the {kind} data is cut off")

    def from_zip(self, data: bytes) -> Iterator[bytes]:
        import zipfile

        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
            raise self.error("the zip data is damaged or cut off") from None
        files = [file for file in archive.infolist() if not CLUTTER.fullmatch(file.filename)]
        self.members[:] = [file.filename for file in files]
        size = sum(file.file_size for file in files)
        is_array = len(files) == 1 and next(self.member(archive, files[0]), b"")[:6] == b"\x93NUMPY"
        if is_array and expands_too_much(self.packed, size):  # its reader keeps only the pairs
            self.source.allowance = max(FREE_BYTES, RATIO * self.packed)
        else:
            self.check("zip", size)
        if len(files) == 1:
            return self.member(archive, files[0])
        if not (is_workbook(self.members) or is_npz(self.members)):
            raise self.error(no_single_file(self.members))
        # A member may understate its size, and a library would inflate it whole. So copy each.
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as plain:
            for name, file in {file.filename: file for file in files}.items():
                plain.writestr(name, b"".join(self.member(archive, file)))
        return iter([copy.getvalue()])

    def member(self, archive: Any, file: Any) -> Iterator[bytes]:
        """One file of a zip. zipfile stops at the size that the archive states for it."""
        import zipfile

        # For the other methods, zipfile puts no limit on what one read expands to.
        if file.flag_bits & 1 or file.compress_type not in (0, zipfile.ZIP_DEFLATED):
            cause = "is encrypted, or packed by an unusual method: unzip it first"
            raise self.error(f"{quoted(file.filename)} {cause}")
        damage = zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError
        try:
            with archive.open(file) as opened:
                yield from iter(lambda: opened.read(PIECE), b"")
        except (*damage, OverflowError) as error:
            raise self.error(f"the zip data is damaged: {escaped(error, 100)}") from None


def decompressor(kind: str) -> tuple[Any, type[Exception]]:
    """A new decompressor, and the error that it raises for damaged data."""
    if kind == "bz2":
        import bz2

        return bz2.BZ2Decompressor(), OSError
    if kind == "xz":
        import lzma

        return lzma.LZMADecompressor(memlimit=XZ_MEMORY), lzma.LZMAError
    return zlib.decompressobj(31), zlib.error


def no_single_file(members: list[str]) -> str:
    if {"content.xml", "[Content_Types].xml"} & set(members):
        return "this is an office document, but no .xlsx workbook: save the table as .xlsx or CSV"
    if not members:
        return "the zip archive is empty"
    return f"the zip archive holds {listed(list(members))}: unzip it, and name one file"
