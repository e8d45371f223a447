"""Text in the encoding that its byte order mark names, or else ``--encoding``."""

import codecs
from collections.abc import Iterator
from itertools import chain

import webencodings

from fast_solver.problem.files.opening.unpacking import Opened

WITHOUT_A_MARK = {"utf-16": "utf-16-le", "utf-32": "utf-32-le"}
UTF32_MARKS = {codecs.BOM_UTF32_LE: "utf-32-le", codecs.BOM_UTF32_BE: "utf-32-be"}


def as_utf8(source: Opened, start: bytes, rest: Iterator[bytes]) -> Iterator[bytes]:
    """Chunk by chunk, so that a pipe is answered as it arrives."""
    name = source.encoding or "utf-8"
    if name.startswith("utf-32") and start[:4] in UTF32_MARKS:  # webencodings knows no such mark
        name, start = UTF32_MARKS[start[:4]], start[4:]
    codec = codecs.lookup(WITHOUT_A_MARK.get(name, name))
    named = webencodings.Encoding(name, codec)  # by Python's names: the web has fewer
    decoder, line = webencodings.IncrementalDecoder(named, errors="strict"), 1
    try:
        for chunk in chain([start], filter(None, rest), [b""]):
            text = decoder.decode(chunk, final=not chunk)
            line += line_ends(text)
            source.explain("encoding", (decoder.encoding or named).name)
            yield text.encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += line_ends(error.object[: error.start].decode(error.encoding, "ignore"))
        advice = "name another --encoding" if decoder.encoding is named else "save it again"
        cause = f"this is not valid {decoder.encoding.name.upper()} text: {advice}"
        raise source.error(cause, line) from None


def line_ends(text: str) -> int:
    return text.count("\n") or text.count("\r")
