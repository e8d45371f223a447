"""What a user can say about a file, to settle what its content leaves open."""

import codecs
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any, Self

from fast_solver.problem.convert.values import Rules
from fast_solver.problem.errors import InputError, quoted
from fast_solver.problem.files.recognising.known import KNOWN

FORMATS = [name for name, known in KNOWN.items() if not known.advice and name != "table"]
NO_CHARACTER_SETS = ("idna", "punycode", "raw-unicode-escape", "unicode-escape")
NAME_RULES = ("exact", "ignore-case")
DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass
class Hints:
    """``fast_solver.read`` documents the fields. None leaves the matter to the content."""

    format: str | None = None
    columns: Sequence[str | int] | None = None
    merge: str | None = None
    decimal: str | None = None
    header: int | None = None
    delimiter: str | None = None
    comments: str | None = None
    missing: float | None = None
    encoding: str | None = None
    sheet: str | None = None
    names: str | None = None
    directed: bool | None = None

    @classmethod
    def among(cls, names: Mapping[str, Any]) -> Self:
        """The hints among a call's keywords or a command's arguments."""
        return cls(**{hint.name: names[hint.name] for hint in fields(cls)})

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise InputError(f"unknown format {quoted(self.format)}: use {', '.join(FORMATS)}")
        if isinstance(self.columns, str):
            self.columns = [name.strip() for name in self.columns.split(",")]
        if self.columns is not None and not 1 <= len(self.columns) <= 3:
            raise InputError("columns must be A,B,VALUE, or A,B to count each pair as 1, or VALUE")
        self.rules("")  # checks merge and missing
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark must be '.' or ',', not {quoted(self.decimal)}")
        if self.header is not None and (type(self.header) is not int or self.header < 0):
            raise InputError(f"header must be a line number, or 0 for none, not {self.header!r}")
        if self.delimiter is not None:
            self.delimiter = DELIMITERS.get(self.delimiter, self.delimiter)
            if len(self.delimiter) != 1 or self.delimiter in '"\r\n\0':
                raise InputError("the delimiter must be one character, 'tab' or 'space'")
        if self.encoding is not None:
            self.encoding = codec_name(self.encoding)
        if self.names not in (None, *NAME_RULES):
            raise InputError(f"names must be exact or ignore-case, not {quoted(self.names)}")
        if not isinstance(self.sheet, str | None):
            raise InputError(f"sheet must be a name, not {quoted(self.sheet)}")

    def rules(self, file: str) -> Rules:
        return Rules(self.merge, self.missing, self.directed, file)

    @property
    def about_a_table(self) -> bool:
        return any(hint is not None for hint in (self.columns, self.header, self.delimiter))


def codec_name(encoding: str) -> str:
    """Python's own name for a text encoding: ``cp1251`` for ``Windows-1251``."""
    with suppress(LookupError, TypeError, ValueError):
        "a".encode(encoding)  # fails for codecs such as base64, which are not for text
        if (name := codecs.lookup(encoding).name) not in NO_CHARACTER_SETS:
            return name
    raise InputError(
        f"unknown encoding {quoted(encoding)}: use a name such as utf-8, cp1251, shift-jis or gbk"
    )
