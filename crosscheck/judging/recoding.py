"""Sources as editors save them, made fit for compilers that take only plain UTF-8."""

import codecs
import os
import tempfile
from contextlib import suppress
from importlib.util import decode_source
from pathlib import Path


def in_utf8(path: Path) -> bytes:
    """The file without a byte order mark, and in UTF-8 unless it is Python that names its encoding.

    A wrong guess at a code page garbles only what lies outside ASCII, such as comments. GB18030
    comes before Latin-1 because it keeps whole the two-byte characters of GBK, Big5 and Shift JIS,
    whose second byte may look like a backslash.
    """
    data = path.read_bytes()
    if path.suffix.lower() == ".py":
        with suppress(SyntaxError, ValueError, LookupError):
            decode_source(data)
            return data
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    for encoding in "utf-8", "gb18030":
        with suppress(UnicodeError):
            return data.decode(encoding).encode()
    return data.decode("latin-1").encode()


def recoded(paths: list[Path], scratch: Path) -> dict[Path, Path]:
    """A copy of each file in UTF-8, placed so that they find each other. None if none differs."""
    texts = {path: in_utf8(path) for path in paths if os.access(path, os.R_OK)}
    if all(path.read_bytes() == text for path, text in texts.items()):
        return {}
    root = Path(tempfile.mkdtemp(dir=scratch)).absolute()
    copies = {path: root.joinpath(*Path(os.path.abspath(path)).parts[1:]) for path in texts}
    for path, copy in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(texts[path])
    return copies
