"""A whole file as text, for every format but the contest's, which is streamed."""

import io

from fast_solver.problem.files.opening.source import Source

LONGEST_RUN = 1 << 24  # bytes without a break; a matrix row of 100,000 cells is well within it
TO_CSV = "save the table as CSV"


def read_text(source: Source, breaks: bytes = b"\r\n") -> str:
    """The text, with LF for every line end. It may not run on for long without a break."""
    return utf8_bytes(source, breaks).decode()


def utf8_bytes(source: Source, breaks: bytes = b"\r\n") -> bytes:
    """The same text as valid UTF-8, for a parser that takes bytes."""
    data = with_plain_line_ends(source, breaks)
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError as error:
        advice = "save the file as UTF-8, or name its encoding, as in --encoding cp1252"
        cause = f"the byte 0x{data[error.start]:02X} is not UTF-8: {advice}"
        raise source.error(cause, line_at(data, error.start)) from None
    return data


def with_plain_line_ends(source: Source, breaks: bytes) -> bytes:
    """The bytes, whatever their encoding, for a parser that decodes them itself."""
    data = joined(source, breaks).rstrip(b"\x1a")  # DOS marks the end of a file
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


def line_at(data: bytes, position: int) -> int:
    ends = [data.count(end, 0, position) for end in (b"\n", b"\r", b"\r\n")]
    return 1 + ends[0] + ends[1] - ends[2]
