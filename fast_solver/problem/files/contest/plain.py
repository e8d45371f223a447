"""The contest format in plain Python: the compiled scanner's specification, and the writer."""

import operator
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fast_solver.problem.convert.form import Columns, interleaved
from fast_solver.problem.convert.repeats import first_repeat
from fast_solver.problem.errors import InputError
from fast_solver.problem.files.contest.errors import LONGEST_TOKEN, Faults, is_integer
from fast_solver.problem.instance import Instance, columns_of, instance_of
from fast_solver.problem.limits import INT64_MAX, INT64_MIN, MAX_ITEMS, MAX_PAIRS

BLANKS = b" \t\n\v\f\r"
NOT_BLANKS = bytes(byte for byte in range(256) if byte not in BLANKS)
ZEROED = bytes.maketrans(b"123456789", b"0" * 9)  # to look for a long run of digits


def read_contest(chunks: Iterable[bytes], faults: Faults) -> Iterator[Instance]:
    """Yield each case as soon as it is whole. A repeated pair is reported at its case's end."""
    numbers = Numbers(chunks)

    def take(most: int, case: int) -> list[int]:
        found = numbers.take(most)
        if not found and numbers.stray:
            raise faults.token(numbers.line_of(numbers.taken), case, numbers.stray)
        return found

    def count(letter: str, limit: int, case: int) -> int:
        found = take(1, case)
        if not found:
            raise faults.missing_case(last_line(), case, cases) if case else faults.empty()
        if not 0 <= found[0] <= limit:
            raise faults.count(last_line(), case, letter, found[0])
        return found[0]

    def last_line() -> int:
        return numbers.line_of(numbers.taken - 1)

    def read_case(case: int) -> Instance:
        n, m = count("N", MAX_ITEMS, case), count("M", MAX_PAIRS, case)
        wanted = 3 * min(m, n * (n - 1) // 2 + 1)  # by then a pair has repeated
        start = numbers.taken
        flat: list[int] = []
        while len(flat) < wanted:
            checked = len(flat) // 3 * 3
            if not (found := take(wanted - len(flat), case)):
                raise faults.missing_pairs(last_line(), case, len(flat) // 3, m)
            flat += found
            if (i := first_bad_item(flat, checked, n)) is not None:
                line = numbers.line_of(start + i)
                if 1 <= flat[i] <= n:
                    raise faults.self_pair(line, case, flat[i])
                raise faults.item(line, case, flat[i], n)
        a, b = [x - 1 for x in flat[0::3]], [x - 1 for x in flat[1::3]]
        if repeat := first_repeat(a, b):
            first, again = (numbers.line_of(start + 3 * i + 2) for i in repeat)
            raise faults.repeat(again, case, a[repeat[1]] + 1, b[repeat[1]] + 1, first)
        return instance_of(
            Columns(range(1, n + 1), interleaved(a, b), array("q", flat[2::3]).tobytes())
        )

    cases = count("T", INT64_MAX, 0)
    for case in range(1, cases + 1):
        numbers.forget_old_lines()
        yield read_case(case)
    if numbers.take(1):
        raise faults.left_over(last_line(), cases, numbers.last_token())
    if numbers.stray:
        raise faults.left_over(numbers.line_of(numbers.taken), cases, numbers.stray)


def first_bad_item(flat: list[int], start: int, n: int) -> int | None:
    """Where, from start on, an item is out of range or paired with itself."""
    a, b = flat[start::3], flat[start + 1 :: 3]
    if min(a + b) >= 1 and max(a + b) <= n and not any(map(operator.eq, a, b)):
        return None
    return next(
        i
        for i in range(start, len(flat))
        if i % 3 < 2 and (not 1 <= flat[i] <= n or (i % 3 == 1 and flat[i] == flat[i - 1]))
    )


class Block(NamedTuple):
    text: bytes  # whole tokens only
    line: int
    first_token: int


class Numbers:
    """The integers in a stream, a block at a time. Lines are worked out only for an error."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self.taken = 0
        self.stray = b""  # the token that stopped the numbers, if any
        self._texts = whole_tokens(chunks)
        self._blocks: list[Block] = []
        self._numbers: list[int] = []
        self._line = 1

    def take(self, most: int) -> list[int]:
        """Up to that many numbers. None at all means the end, or a stray token."""
        offset = self.taken - self._blocks[-1].first_token if self._blocks else 0
        if offset == len(self._numbers):
            if self.stray or not self._next_block():
                return []
            offset = 0
        found = self._numbers[offset : offset + most]
        self.taken += len(found)
        return found

    def line_of(self, token: int) -> int:
        block = next(block for block in reversed(self._blocks) if block.first_token <= token)
        rest = block.text.split(None, token - block.first_token)[-1]
        return block.line + line_ends(block.text[: len(block.text) - len(rest)])

    def last_token(self) -> bytes:
        block = self._blocks[-1]
        return block.text.split()[self.taken - 1 - block.first_token]

    def forget_old_lines(self) -> None:
        del self._blocks[:-1]

    def _next_block(self) -> bool:
        for text in self._texts:
            line, self._line = self._line, self._line + line_ends(text)
            if tokens := text.split():
                self._blocks.append(Block(text, line, self.taken))
                self._numbers = integers(text, tokens)
                if len(self._numbers) < len(tokens):
                    self.stray = tokens[len(self._numbers)]
                return True
        return False


def whole_tokens(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Cut the stream so that no token and no CRLF is split."""
    carry, after_cr = b"", False
    for chunk in filter(None, chunks):
        text = carry + (chunk.removeprefix(b"\n") if after_cr else chunk)
        after_cr = chunk.endswith(b"\r")
        whole = text.rstrip(NOT_BLANKS)
        carry = text[len(whole) :]
        yield whole
        if len(carry) > LONGEST_TOKEN:
            break
    yield carry


def line_ends(text: bytes) -> int:
    return text.count(b"\n") + (text.count(b"\r") - text.count(b"\r\n") if b"\r" in text else 0)


def integers(text: bytes, tokens: list[bytes]) -> list[int]:
    """The tokens' values, up to the first that is no 64-bit integer."""
    if b"_" not in text and b"0" * 19 not in text.translate(ZEROED):
        try:
            return list(map(int, tokens))
        except ValueError:
            pass
    found = []
    for token in tokens:
        if len(token) > LONGEST_TOKEN or not is_integer(token):
            break
        if not INT64_MIN <= (number := int(token)) <= INT64_MAX:
            break
        found.append(number)
    return found


def contest_text(instances: Sequence[Instance]) -> str:
    """Instances in the statement's layout, their items numbered from 1 in order."""
    distinct = {id(instance): instance for instance in instances}  # copies are written once
    texts = {key: case_text(instance) for key, instance in distinct.items()}
    return "".join([f"{len(instances)}\n", *(texts[id(instance)] for instance in instances)])


def case_text(instance: Instance) -> str:
    import numpy as np

    if instance.directed:
        raise InputError("the contest format has no directions, so it cannot hold a directed case")
    columns = columns_of(instance)
    (a, b, _), values = columns.arrays(), columns.lists()[2]
    numbers: list[object] = [0] * (3 * len(values))
    numbers[0::3], numbers[1::3] = (np.minimum(a, b) + 1).tolist(), (np.maximum(a, b) + 1).tolist()
    numbers[2::3] = values
    return f"\n{len(instance.items)} {len(values)}\n" + "%d %d %s\n" * len(values) % tuple(numbers)
