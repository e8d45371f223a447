"""A whole file as text, for every format but the contest's, which is streamed."""

import io
import re
from contextlib import suppress

from fast_solver.errors import quoted
from fast_solver.formats.opening.code_pages import foreign_word
from fast_solver.formats.opening.source import Source

LONGEST_RUN = 1 << 24  # bytes without a break; a matrix row of 100,000 cells is well within it
TO_CSV = "save the table as CSV"
WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def read_text(source: Source, breaks: bytes = b"\r\n") -> str:
    """The text, with LF for every line end. It may not run on for long without a break."""
    return utf8_bytes(source, breaks).decode()


def utf8_bytes(source: Source, breaks: bytes = b"\r\n") -> bytes:
    """The same text as valid UTF-8, for a parser that takes bytes."""
    data = joined(source, breaks)
    if not data.isascii():
        data = as_utf8(source, data)
    data = data.rstrip(b"\x1a")  # DOS marks the end of a file
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def joined(source: Source, breaks: bytes) -> bytes:
    """All chunks as one, unless they turn out to be no text."""
    data, run = io.BytesIO(), 0  # getvalue() hands over the buffer without a copy
    for chunk in source:
        last = max(map(chunk.rfind, breaks))
        run = run + len(chunk) if last < 0 else len(chunk) - last - 1
        if run > LONGEST_RUN:
            cause = f"the text runs on for over {LONGEST_RUN >> 20} MiB without a break"
            raise source.error(cause, line_at(data.getvalue(), data.tell()))
        if b"\0" in chunk:
            line = line_at(data.getvalue() + chunk, data.tell() + chunk.index(0))
            raise source.error(f"a NUL byte, so this is damaged or not text: {TO_CSV}", line)
        data.write(chunk)
    return data.getvalue()


def as_utf8(source: Source, data: bytes) -> bytes:
    """From UTF-8, or else what an XML declaration says, or else Windows-1252."""
    try:
        data.decode()
    except UnicodeDecodeError as error:
        position = error.start
    else:
        return data
    if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["']([-\w]+)""", data):
        with suppress(LookupError, ValueError):
            data = data.decode(declared[1].decode()).encode()
            source.explain("encoding", f"{declared[1].decode()}, as declared")
            return data
    text = data.decode(errors="surrogateescape")
    if len(text) < len(data):  # some of it is UTF-8, so one name could have two spellings
        cause = f"the byte 0x{data[position]:02X} is not UTF-8: save the file as UTF-8"
        cause += ", or name its --encoding"
        raise source.error(cause, line_at(data, position))
    text = text.translate(WINDOWS_1252)
    source.explain("encoding", "cp1252, since it is not utf-8")
    if word := foreign_word(text[max(0, position - 100) :]):
        advice = "name the right --encoding, such as cp1251, shift-jis or gbk"
        doubt = f"read as Windows-1252, which gives {quoted(word)}: {advice}"
        source.warn(doubt, line_at(data, text.index(word)))
    return text.encode()


def line_at(data: bytes, position: int) -> int:
    ends = [data.count(end, 0, position) for end in (b"\n", b"\r", b"\r\n")]
    return 1 + ends[0] + ends[1] - ends[2]
