# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: auto_pickle=False, binding=False
"""The kernel's face to Python. Its types are in _native.pyi.

Only immutable ``bytes`` cross this boundary, so what was checked on the way in cannot change
while the GIL is released. Every call has working memory of its own.
"""

cimport cython
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize

from fast_solver.problem.limits import MAX_ITEMS, MAX_PAIRS

include "runtime.pxi"
include "sort.pxi"
include "repeats.pxi"
include "choose.pxi"
include "orient.pxi"
include "digits.pxi"
include "scan.pxi"

cdef enum:  # in pairs
    WORTH_THE_GIL = 1 << 6  # letting it go costs as much as a tiny case


def vectors():
    return VECTORS.decode() if in_blocks else None


def allow_vectors(bint allowed):
    global in_blocks
    in_blocks = allowed and has_vectors()


def solve(Py_ssize_t n, bytes ends not None, bytes values not None, bint floats, bint minimize):
    cdef Case case = Case(
        n, len(values) // 8, <Ends *>PyBytes_AS_STRING(ends), <int64_t *>PyBytes_AS_STRING(values)
    )
    if not 0 <= n <= MAX_ITEMS or case.m > MAX_PAIRS:
        raise ValueError("the case is beyond the size limits")
    if len(ends) != len(values) or len(values) % 8:
        raise ValueError("each pair needs two 32-bit items and one 64-bit value")
    cdef bytes used = PyBytes_FromStringAndSize(NULL, 4 * n)
    cdef bytes priced_by = PyBytes_FromStringAndSize(NULL, 4 * n)
    cdef int32_t *used_data = <int32_t *>PyBytes_AS_STRING(used)
    cdef int32_t *priced_by_data = <int32_t *>PyBytes_AS_STRING(priced_by)
    cdef Greedy greedy = Greedy()
    greedy.rank_by(floats, minimize)
    greedy.keep_chosen = True
    with nogil:
        if not ends_are_valid(case):
            raise ValueError("each pair needs two different items in 0..n-1")
        greedy.choose(case)
        orient(greedy, case, used_data, priced_by_data)
    return used, priced_by, greedy.taken, None if floats else greedy.total()


cdef bint ends_are_valid(Case case) noexcept nogil:
    """Unsigned, a negative item is too large. With no early exit, the loop runs on vectors."""
    cdef uint32_t a, b, n = <uint32_t>case.n, wrong = 0
    cdef Py_ssize_t i
    for i in range(case.m):
        a, b = case.ends[i].a, case.ends[i].b
        wrong |= (a >= n) | (b >= n) | (a == b)
    return not wrong


@cython.final
cdef class Reader:
    cdef Scanner scanner
    cdef Repeats repeats
    cdef Greedy greedy
    cdef object faults
    cdef bytes chunk  # keeps the scanner's pointers alive
    cdef bint partial
    cdef readonly list qualities

    def __cinit__(self, faults, bint minimize=False, bint partial=False):
        self.scanner, self.repeats, self.greedy = Scanner(), Repeats(), Greedy()
        self.faults, self.partial, self.qualities = faults, partial, []
        self.greedy.rank_by(False, minimize)

    def feed(self, bytes chunk not None):
        self.chunk = chunk
        self.scanner.start = self.scanner.at = <uint8_t *>PyBytes_AS_STRING(chunk)
        self.scanner.end = self.scanner.at + len(chunk)

    def next_case(self):
        if not self.find_case():
            return None
        self.refuse_repeats()
        cdef Case case = self.scanner.current()
        return case.n, (<char *>case.ends)[:8 * case.m], (<char *>case.values)[:8 * case.m]

    def answer(self):
        cdef Case case
        while self.find_case():
            self.refuse_repeats()
            case = self.scanner.current()
            if case.m < case.n and not self.partial:  # too few pairs: impossible
                self.qualities.append(None)
                continue
            self.greedy.choose(case)
            possible = self.partial or self.greedy.taken == case.n
            self.qualities.append(self.greedy.total() if possible else None)

    def finish(self):
        cdef Scanner s = self.scanner
        if s.field == CASES:
            raise self.faults.empty()
        if s.field in (ITEMS, PAIRS):
            raise self.faults.missing_case(s.token_line, s.case + 1, s.cases)
        if s.field != NOTHING:
            raise self.faults.missing_pairs(s.token_line, s.case + 1, s.count, s.m)

    cdef bint find_case(self) except -1:
        """Scan the next case. Return False when the chunk runs out first."""
        cdef int event
        if 0 < self.scanner.m < WORTH_THE_GIL:  # the last case's size, and at worst for one chunk
            event = self.scanner.advance()
        else:
            with nogil:
                event = self.scanner.advance()
        if event in (CASE_DONE, CHUNK_DONE):
            return event == CASE_DONE
        raise self.fault(event)

    cdef int refuse_repeats(self) except -1:
        cdef Scanner s = self.scanner
        cdef bint found
        if s.count < WORTH_THE_GIL:
            found = self.repeats.find(s.current())
        else:
            with nogil:
                found = self.repeats.find(s.current())
        if found:
            first, second = s.line_of(self.repeats.first), s.line_of(self.repeats.second)
            ends = s.current().ends[self.repeats.second]
            raise self.faults.repeat(second, s.case, ends.a + 1, ends.b + 1, first)
        return 0

    cdef object fault(self, int event):
        cdef Scanner s = self.scanner
        case = 0 if s.field == CASES else s.case + 1
        token = (<char *>s.token)[:s.token_length]
        if event == BAD_TOKEN:
            return self.faults.token(s.line, case, token)
        if event == BAD_COUNT:
            return self.faults.count(s.line, case, "TNM"[s.field], s.number)
        if event == BAD_ITEM:
            return self.faults.item(s.line, case, s.number, s.n)
        if event == SELF_PAIR:
            return self.faults.self_pair(s.line, case, s.number)
        return self.faults.left_over(s.line, s.cases, token)
